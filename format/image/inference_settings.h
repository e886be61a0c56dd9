#pragma once

// The settings of an image that has a rule set (docs/format.md, "Inference").

#include <map>
#include <string>

namespace ingot {

// The name of the rule set, or "custom".
inline constexpr const char* kRuleSetSetting = "ruleset";
// The text of the rule file.
inline constexpr const char* kRulesSetting = "rules";
// The number of aliases: terms that another term of their owl:sameAs class represents. The setting
// is absent if owl:sameAs gets no special treatment.
inline constexpr const char* kAliasesSetting = "same-as-aliases";

inline bool HasAliases(const std::map<std::string, std::string>& settings) {
  const auto found = settings.find(kAliasesSetting);
  return found != settings.end() && found->second != "0";
}

}  // namespace ingot
