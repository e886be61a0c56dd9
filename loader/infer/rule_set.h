#pragma once

// Rule sets by name, and as the settings of an image (docs/format.md, "Inference").

#include <map>
#include <optional>
#include <span>
#include <string>

#include "base/file_system.h"
#include "loader/infer/options.h"
#include "loader/infer/rules.h"

namespace ingot {

// The text of a file in configs/rulesets, such as "rdfs.pie". Empty if there is none.
std::string_view BuiltInRuleFile(std::string_view name);

struct RuleSet {
  using Settings = std::map<std::string, std::string>;

  static constexpr std::string_view kEmpty = "empty";
  static constexpr std::string_view kCustom = "custom";

  // That of `options.ruleset`, if it is set. A file with the text of a built-in rule set is that
  // one. Throws UsageError for an unknown name, FileError, and LocatedError for a fault in a file.
  static std::optional<RuleSet> Asked(FileSystem& files, const InferenceOptions& options);
  static RuleSet Of(const Settings& settings);

  // Replaces all that `settings` say of inference.
  void WriteTo(Settings& settings) const;
  bool empty() const { return name == kEmpty; }
  infer::Rules Read() const;
  bool operator==(const RuleSet&) const = default;

  std::string name{kEmpty};
  std::string text;
  bool same_as = false;  // Whether owl:sameAs joins names.
};

// Whether an image with these settings has a rule set.
inline bool HasRuleSet(const RuleSet::Settings& settings) { return !RuleSet::Of(settings).empty(); }

// What is to be inferred, and checked.
struct Inference {
  // The rule set is the one `asked` for, or else that of the images with the settings `inherited`.
  // Throws UsageError if those differ, or if `options` need a rule set and there is none.
  static Inference Choose(const std::optional<RuleSet>& asked, const InferenceOptions& options,
                          std::span<const RuleSet::Settings> inherited);

  RuleSet rule_set;
  bool check_consistency = false;
};

// What the options add to RecoveryOptions::option_fingerprint.
RuleSet::Settings IdentityOf(const std::optional<RuleSet>& asked, const InferenceOptions& options);

}  // namespace ingot
