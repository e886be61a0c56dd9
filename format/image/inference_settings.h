#pragma once

// The settings of an image that has a rule set (docs/format.md, "Inference").

#include <map>
#include <string>

namespace ingot {

inline constexpr const char* kRuleSetSetting = "ruleset";  // Its name, or "custom".
inline constexpr const char* kRulesSetting = "rules";      // Its text.
// Only if owl:sameAs joins names: how many of those another represents.
inline constexpr const char* kAliasesSetting = "same-as-aliases";

inline bool HasAliases(const std::map<std::string, std::string>& settings) {
  const auto found = settings.find(kAliasesSetting);
  return found != settings.end() && found->second != "0";
}

}  // namespace ingot
