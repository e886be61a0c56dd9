// The report of the commands that modify an image.

#include <fmt/core.h>

#include <algorithm>

#include "base/machine.h"
#include "format/image/index_names.h"
#include "format/image/inference_settings.h"
#include "tools/cli/reports.h"

namespace ingot::cli {

void AddInferenceReport(const Manifest& manifest, const InferenceReport& report, std::string& text,
                        ReportJson& json) {
  constexpr size_t kShownRules = 5;
  if (report.rules.empty()) return;
  const auto seconds = [](const RuleReport& rule) {
    return static_cast<double>(rule.nanoseconds) / 1e9;
  };
  std::vector<ReportJson> all;
  all.reserve(report.rules.size());
  for (const RuleReport& rule : report.rules) {
    all.push_back(ReportJson()
                      .Set("rule", rule.name)
                      .Set("statements", rule.statements)
                      .Set("seconds", seconds(rule)));
  }
  const std::string& name = manifest.settings.at(kRuleSetSetting);
  json.Set("ruleset", name).Set("rounds", report.rounds).Set("rules", all);

  text +=
      fmt::format("  {:<13}{}, in {}\n", "rule set", name, FormatCountOf(report.rounds, "round"));
  std::vector<RuleReport> slowest = report.rules;
  std::erase_if(slowest, [&](const RuleReport& rule) { return seconds(rule) < 0.01; });
  std::ranges::stable_sort(slowest, std::greater(), &RuleReport::nanoseconds);
  for (size_t i = 0; i < std::min(slowest.size(), kShownRules); ++i) {
    text += fmt::format("  {:<13}{:<17} {}, {} new\n", i == 0 ? "slowest" : "", slowest[i].name,
                        FormatDuration(seconds(slowest[i])), FormatCount(slowest[i].statements));
  }
}

void PrintEditReport(const std::string& headline, const EditReport& report,
                     const JobOptions& job_options, Console& console, const std::string& text,
                     ReportJson json) {
  console.EndProgress();
  const Manifest& before = report.before;
  const Manifest& after = report.after;
  const double seconds = console.seconds();
  json.Set("statements", after.statements).Set("inferred", after.inferred);
  json.Set("terms", after.terms()).Set("graphs", after.graphs).Set("indexes", after.indexes());
  json.Set("image_bytes", ImageBytes(after)).Set("image_bytes_before", ImageBytes(before));
  json.Set("seconds", seconds).Set("resumed", report.resumed);
  json.Set("peak_memory_bytes", PeakResidentBytes()).Set("peak_temp_bytes", report.peak_temp_bytes);
  json.Set("phases", ReportJson::ObjectOf(console.job().progress().phases()));

  std::string lines = fmt::format("{} in {}{}\n{}", headline, FormatDuration(seconds),
                                  report.resumed ? ", after resuming" : "", text);
  const auto line = [&](std::string_view name, const std::string& old_value,
                        const std::string& value) {
    lines += fmt::format("  {:<13}{}{}\n", name, value,
                         old_value == value ? "" : " (was " + old_value + ")");
  };
  line("statements", FormatCount(before.statements), FormatCount(after.statements));
  if (before.inferred + after.inferred > 0)
    line("inferred", FormatCount(before.inferred), FormatCount(after.inferred));
  AddInferenceReport(after, report.inference, lines, json);
  line("terms", FormatCount(before.terms()), FormatCount(after.terms()));
  line("indexes", JoinIndexes(before.indexes()), JoinIndexes(after.indexes()));
  line("image", FormatSize(ImageBytes(before)), FormatSize(ImageBytes(after)));
  Print(job_options.json ? json.text() + "\n" : PrintableText(lines));
}

}  // namespace ingot::cli
