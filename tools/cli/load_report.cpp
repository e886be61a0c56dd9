// The report of the commands that load statements.

#include <fmt/core.h>

#include <algorithm>

#include "base/machine.h"
#include "format/image/inference_settings.h"
#include "tools/api/prepared_load.h"
#include "tools/cli/reports.h"

namespace ingot::cli {
namespace {

using CountsByKind = std::map<std::string, uint64_t>;

void AddCountsByKind(std::string& text, const CountsByKind& counts) {
  for (const auto& [kind, count] : counts) {
    text += fmt::format("  {:>20}  {}\n", FormatCount(count), kind);
  }
}

std::string LoadHeadline(const LoadPlan& plan, const LoadReport& report, double seconds) {
  const uint64_t statements = report.manifest.statements;
  if (plan.append || !plan.images.empty()) {
    return fmt::format("{} now contains {} (finished in {})\n", plan.image,
                       FormatCountOf(statements, "statement"), FormatDuration(seconds));
  }
  std::string text = fmt::format("Loaded {} into {} in {}", FormatCountOf(statements, "statement"),
                                 plan.image, FormatDuration(seconds));
  if (report.resumed) return text + ", after resuming\n";
  if (seconds < 0.5) return text + "\n";
  const auto rate = static_cast<uint64_t>(static_cast<double>(statements) / seconds / 1000) * 1000;
  return fmt::format("{} ({} per second)\n", text, FormatCount(rate));
}

}  // namespace

void AddReportLine(std::string& text, std::string_view name, const std::string& value) {
  text += fmt::format("  {:<13}{}\n", name, value);
}

void PrintInputErrors(const LoadPlan& plan, const ParseSummary& summary, Progress& progress) {
  for (const std::string& error : summary.first_errors) progress.Log(error);
  const uint64_t unlisted = summary.rejected + summary.skipped_files - summary.first_errors.size();
  if (unlisted > 0) {
    progress.Log(fmt::format("... and {} more. {}", FormatCount(unlisted),
                             plan.rejects.empty() ? "Use --rejects FILE to record them all."
                                                  : "All are listed in " + plan.rejects + "."));
  }
}

void AddParseSummary(const ParseSummary& summary, std::string& text, ReportJson& json) {
  CountsByKind fixes;
  CountsByKind omissions;
  for (const auto& [kind, count] : summary.fixes) {
    (IsOmission(kind) ? omissions : fixes)[kind] = count;
  }
  json.Set("rejected", summary.rejected + summary.skipped_files);
  json.Set("skipped_files", summary.skipped_files).Set("passed_over", summary.ignored_files);
  json.Set("errors", ReportJson::ObjectOf(summary.errors));
  json.Set("mended", ReportJson::ObjectOf(fixes));
  json.Set("left_out", ReportJson::ObjectOf(omissions));
  if (summary.ignored_files > 0) {
    AddReportLine(text, "ignored",
                  FormatCountOf(summary.ignored_files, "file") + " (hidden or not RDF)");
  }
  if (!omissions.empty()) AddReportLine(text, "omitted", "as the format requires");
  AddCountsByKind(text, omissions);
  if (!fixes.empty()) AddReportLine(text, "fixed", "by kind of error");
  AddCountsByKind(text, fixes);
  if (summary.rejected > 0)
    AddReportLine(text, "rejected", FormatCountOf(summary.rejected, "statement"));
  if (summary.skipped_files > 0)
    AddReportLine(text, "skipped", FormatCountOf(summary.skipped_files, "file"));
  AddCountsByKind(text, summary.errors);
}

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

  AddReportLine(text, "rule set", name + ", in " + FormatCountOf(report.rounds, "round"));
  std::vector<RuleReport> slowest = report.rules;
  std::erase_if(slowest, [&](const RuleReport& rule) { return seconds(rule) < 0.01; });
  std::ranges::stable_sort(slowest, std::greater(), &RuleReport::nanoseconds);
  for (size_t i = 0; i < std::min(slowest.size(), kShownRules); ++i) {
    text += fmt::format("  {:<13}{:<17} {}, {} new\n", i == 0 ? "slowest" : "", slowest[i].name,
                        FormatDuration(seconds(slowest[i])), FormatCount(slowest[i].statements));
  }
}

void PrintLoadReport(const LoadPlan& plan, const LoadReport& report, const JobOptions& job_options,
                     Console& console) {
  console.EndProgress();
  Progress& progress = console.job().progress();
  const ParseSummary& summary = report.summary;
  PrintInputErrors(plan, summary, progress);

  const Manifest& manifest = report.manifest;
  const double seconds = console.seconds();
  const uint64_t bytes = ImageBytes(manifest);
  const uint64_t peak_memory = PeakResidentBytes();
  ReportJson json;
  json.Set("statements", manifest.statements).Set("inferred", manifest.inferred);
  json.Set("duplicates", report.duplicates).Set("terms", manifest.terms());
  json.Set("graphs", manifest.graphs).Set("image_bytes", bytes).Set("seconds", seconds);
  json.Set("runs", report.runs).Set("resumed", report.resumed);
  json.Set("parsed_bytes", report.parsed_bytes).Set("peak_memory_bytes", peak_memory);
  json.Set("peak_temp_bytes", report.peak_temp_bytes);
  json.Set("phases", ReportJson::ObjectOf(progress.phases()));
  json.Set("written_bytes", ReportJson::ObjectOf(progress.written_bytes()));
  json.Set("serial_seconds", seconds - console.job().parallel_seconds());
  const size_t ranks = console.job().process_count();
  json.Set("ranks", ranks);

  std::string text = LoadHeadline(plan, report, seconds);
  if (manifest.inferred > 0) AddReportLine(text, "inferred", FormatCount(manifest.inferred));
  AddInferenceReport(manifest, report.inference, text, json);
  AddReportLine(text, "terms", FormatCount(manifest.terms()));
  if (manifest.graphs > 0) AddReportLine(text, "named graphs", FormatCount(manifest.graphs));
  if (report.duplicates > 0) AddReportLine(text, "duplicates", FormatCount(report.duplicates));
  AddParseSummary(summary, text, json);
  std::string size = FormatSize(bytes);
  if (manifest.statements >= 1000) {
    size += fmt::format(", {:.1f} bytes per statement",
                        static_cast<double>(bytes) / static_cast<double>(manifest.statements));
  }
  AddReportLine(text, "image", size);
  AddReportLine(text, "peak usage",
                fmt::format("{} of memory, {} of temporary files", FormatSize(peak_memory),
                            FormatSize(report.peak_temp_bytes)));
  if (ranks > 1)
    AddReportLine(text, "processes", fmt::format("{} (the peak memory is that of rank 0)", ranks));
  if (seconds >= 0.5) {
    for (const auto& [phase, spent] : progress.phases()) {
      AddReportLine(text, phase == progress.phases()[0].first ? "time" : "",
                    fmt::format("{:<18}{}", phase, FormatDuration(spent)));
    }
  }
  Print(job_options.json ? json.text() + "\n" : PrintableText(text));
}

}  // namespace ingot::cli
