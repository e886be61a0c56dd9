#pragma once

// Selects the rule set of a job, from the user's options or from the settings of source images
// (docs/format.md, "Inference").

#include <map>
#include <optional>
#include <span>
#include <string>

#include "base/file_system.h"
#include "loader/infer/options.h"
#include "loader/infer/rules.h"

namespace ingot {

// Returns the text of a file in configs/rulesets, such as "rdfs.pie", or an empty view.
std::string_view BuiltInRuleFile(std::string_view name);

// The name and the unparsed text of a rule set, as an image stores them.
struct RuleSet {
  using Settings = std::map<std::string, std::string>;

  static constexpr std::string_view kEmpty = "empty";
  static constexpr std::string_view kCustom = "custom";

  // Returns the rule set that `options.ruleset` names, if it is set. A file whose text equals a
  // built-in rule set gets that set's name. Throws UsageError for an unknown name, FileError for
  // an unreadable file, and LocatedError for a syntax error.
  static std::optional<RuleSet> FromOptions(FileSystem& files, const InferenceOptions& options);
  static RuleSet FromSettings(const Settings& settings);

  // Replaces all inference settings in `settings` by those of this rule set.
  void WriteTo(Settings& settings) const;
  bool empty() const { return name == kEmpty; }
  infer::Rules Parse() const;
  bool operator==(const RuleSet&) const = default;

  std::string name{kEmpty};
  std::string text;
  bool same_as = false;  // Whether terms related by owl:sameAs are merged into classes.
};

// The rule set that a job applies, and whether it runs the consistency checks.
struct InferenceConfig {
  // Uses the `requested` rule set, or else the one in the source images' `inherited` settings.
  // Throws UsageError if the images disagree, or if `options` need a rule set and there is none.
  static InferenceConfig Resolve(const std::optional<RuleSet>& requested,
                                 const InferenceOptions& options,
                                 std::span<const RuleSet::Settings> inherited);

  RuleSet rule_set;
  bool check_consistency = false;
};

// Returns the entries that the inference options contribute to a job's OptionFingerprint.
RuleSet::Settings InferenceFingerprint(const std::optional<RuleSet>& requested,
                                       const InferenceOptions& options);

}  // namespace ingot
