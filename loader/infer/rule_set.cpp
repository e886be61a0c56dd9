#include "loader/infer/rule_set.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/hash.h"
#include "format/image/inference_settings.h"

namespace ingot {
namespace {

constexpr std::string_view kFamilies[] = {"rdfs",    "rdfsplus", "owl-horst",
                                          "owl-max", "owl2-ql",  "owl2-rl"};

std::string ReadRuleFile(FileSystem& files, const std::string& path) {
  if (!path.ends_with(".pie") && !files.Stat(path)) {
    std::string names(RuleSet::kEmpty);
    for (const std::string_view family : kFamilies) names.append(", ").append(family);
    throw UsageError(
        fmt::format("unknown rule set \"{}\". Name a .pie file, or choose from {}; all but the "
                    "first also exist as NAME-optimized",
                    path, names));
  }
  std::string text(infer::kMaxRuleFileBytes + 1, '\0');
  text.resize(files.Open(path)->Read(text));
  if (text.size() > infer::kMaxRuleFileBytes) {
    throw Error(
        fmt::format("{}: the rule file exceeds the limit of {}. Load its axioms as data instead.",
                    path, FormatSize(infer::kMaxRuleFileBytes)));
  }
  text.shrink_to_fit();
  infer::ReadRules(text, path);
  return text;
}

std::string NameOfRuleText(std::string_view text) {
  for (const std::string_view family : kFamilies) {
    for (const char* const suffix : {"", "-optimized"}) {
      std::string name = std::string(family) + suffix;
      if (BuiltInRuleFile(name + ".pie") == text) return name;
    }
  }
  return std::string(RuleSet::kCustom);
}

std::string DisplayName(const RuleSet& rule_set) {
  std::string title = rule_set.name;
  if (title == RuleSet::kCustom) title += fmt::format(" ({:016x})", Checksum(rule_set.text));
  return rule_set.same_as ? title + " with owl:sameAs" : title;
}

}  // namespace

std::optional<RuleSet> RuleSet::FromOptions(FileSystem& files, const InferenceOptions& options) {
  std::string name = options.ruleset;
  if (name.empty()) return std::nullopt;
  if (name == kEmpty) return RuleSet();
  // GraphDB's manual uses both "rdfsplus" and "rdfs-plus".
  if (name == "rdfs-plus" || name == "rdfs-plus-optimized") name.erase(4, 1);
  RuleSet found{.text = std::string(BuiltInRuleFile(name + ".pie"))};
  if (found.text.empty()) found.text = ReadRuleFile(files, name);
  found.name = NameOfRuleText(found.text);
  found.same_as = !found.name.starts_with("rdfs") && !options.disable_same_as;
  return found;
}

RuleSet RuleSet::FromSettings(const Settings& settings) {
  const auto name = settings.find(kRuleSetSetting);
  const auto text = settings.find(kRulesSetting);
  if (name == settings.end() || text == settings.end()) return {};
  return {name->second, text->second, settings.contains(kAliasesSetting)};
}

void RuleSet::WriteTo(Settings& settings) const {
  for (const char* const key : {kRuleSetSetting, kRulesSetting, kAliasesSetting})
    settings.erase(key);
  if (empty()) return;
  settings[kRuleSetSetting] = name;
  settings[kRulesSetting] = text;
  if (same_as) settings[kAliasesSetting] = "0";
}

infer::Rules RuleSet::Parse() const { return infer::ReadRules(text, "the rule set " + name); }

InferenceConfig InferenceConfig::Resolve(const std::optional<RuleSet>& requested,
                                         const InferenceOptions& options,
                                         std::span<const RuleSet::Settings> inherited) {
  InferenceConfig chosen{requested.value_or(RuleSet()), options.check_consistency};
  for (const RuleSet::Settings& settings : inherited) {
    RuleSet from_image = RuleSet::FromSettings(settings);
    if (requested || from_image.empty()) continue;
    from_image.same_as &= !options.disable_same_as;
    if (!chosen.rule_set.empty() && from_image != chosen.rule_set) {
      throw UsageError(
          fmt::format("the images have the rule sets {} and {}. Choose one with --ruleset",
                      DisplayName(chosen.rule_set), DisplayName(from_image)));
    }
    chosen.rule_set = std::move(from_image);
  }
  if (chosen.check_consistency && chosen.rule_set.empty()) {
    throw UsageError("--check-consistency needs a rule set, such as --ruleset owl2-rl");
  }
  return chosen;
}

RuleSet::Settings InferenceFingerprint(const std::optional<RuleSet>& requested,
                                       const InferenceOptions& options) {
  return {
      {"--ruleset", requested && !requested->empty() ? DisplayName(*requested) : options.ruleset},
      {"--disable-sameAs", options.disable_same_as ? "set" : ""},
      {"--check-consistency", options.check_consistency ? "set" : ""}};
}

}  // namespace ingot
