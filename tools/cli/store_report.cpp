#include "tools/cli/store_report.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "tools/cli/reports.h"

namespace ingot::cli {

void PrintStoreReport(const ExportOptions& options, const StoreReport& report,
                      const JobOptions& job_options, Console& console, const LoadReport* load) {
  console.EndProgress();
  Progress& progress = console.job().progress();
  std::vector<ReportJson> warnings;
  for (const StoreWarning& warning : report.warnings) {
    if (warning.count == 0) continue;
    progress.Log(fmt::format("ingot: warning: {}: {}, such as {}", warning.text,
                             FormatCount(warning.count), warning.example));
    warnings.push_back(ReportJson()
                           .Set("kind", warning.kind)
                           .Set("count", warning.count)
                           .Set("example", warning.example));
  }
  const double seconds = console.seconds();
  const uint64_t peak_memory = PeakResidentBytes();
  ReportJson json;
  json.Set("statements", report.statements).Set("format", options.format);
  json.Set("bytes", report.bytes).Set("verified", false);
  json.Set("merged_statements", report.merged_statements);
  json.Set("changed_literals", report.changed_literals).Set("warnings", warnings);
  json.Set("resumed", report.resumed).Set("seconds", seconds);
  json.Set("peak_memory_bytes", peak_memory).Set("peak_temp_bytes", report.peak_temp_bytes);
  json.Set("phases", ReportJson::ObjectOf(progress.phases()));

  std::string text =
      fmt::format("Wrote {} to {}, {} ({}), in {}\n", FormatCountOf(report.statements, "statement"),
                  options.output, StoreKindOf(options).title, FormatSize(report.bytes),
                  FormatDuration(seconds));
  if (report.merged_statements > 0) {
    AddReportLine(text, "merged",
                  FormatCountOf(report.merged_statements, "statement") + " that became duplicates");
  }
  if (load != nullptr) {
    json.Set("duplicates", load->duplicates);
    if (load->duplicates > 0) AddReportLine(text, "duplicates", FormatCount(load->duplicates));
    AddParseSummary(load->summary, text, json);
  }
  if (job_options.json) {
    Print(json.text() + "\n");
  } else if (load != nullptr) {
    Print(PrintableText(text));
  } else if (!job_options.quiet) {
    text.pop_back();
    progress.Log(text);  // Like the summary of any other export.
  }
}

}  // namespace ingot::cli
