// The closing report of a load (load_options.h).

#include <fmt/core.h>

#include "base/machine.h"
#include "tools/cli/edit_options.h"
#include "tools/cli/load_options.h"

namespace ingot {
namespace {

using Counts = std::map<std::string, uint64_t>;

void AddLine(std::string& text, std::string_view name, const std::string& value) {
  text += fmt::format("  {:<13}{}\n", name, value);
}

void AddKinds(std::string& text, const Counts& counts) {
  for (const auto& [kind, count] : counts) {
    text += fmt::format("  {:>20}  {}\n", FormatCount(count), kind);
  }
}

std::string Headline(const LoadPlan& plan, const LoadReport& report, double seconds) {
  const uint64_t statements = report.manifest.statements;
  if (plan.append || !plan.images.empty()) {
    return fmt::format("{} now holds {}, after {}\n", plan.image, Counted(statements, "statement"),
                       FormatDuration(seconds));
  }
  std::string text = fmt::format("Loaded {} into {} in {}", Counted(statements, "statement"),
                                 plan.image, FormatDuration(seconds));
  if (report.resumed) return text + ", after resuming\n";
  if (seconds < 0.5) return text + "\n";
  const auto rate = static_cast<uint64_t>(static_cast<double>(statements) / seconds / 1000) * 1000;
  return fmt::format("{} ({} a second)\n", text, FormatCount(rate));
}

}  // namespace

void DescribeSummary(const ParseSummary& summary, std::string& text, Json& json) {
  Counts mended;
  Counts left_out;
  for (const auto& [kind, count] : summary.mended) {
    (IsLeftOut(kind) ? left_out : mended)[kind] = count;
  }
  json.Set("rejected", summary.rejected + summary.skipped_files);
  json.Set("skipped_files", summary.skipped_files).Set("passed_over", summary.passed_over);
  json.Set("errors", Json::ObjectOf(summary.errors)).Set("mended", Json::ObjectOf(mended));
  json.Set("left_out", Json::ObjectOf(left_out));
  if (summary.passed_over > 0) {
    AddLine(text, "passed over", Counted(summary.passed_over, "file") + ": hidden, or not RDF");
  }
  if (!left_out.empty()) AddLine(text, "left out", "as the format requires");
  AddKinds(text, left_out);
  if (!mended.empty()) AddLine(text, "mended", "by kind");
  AddKinds(text, mended);
  if (summary.rejected > 0) AddLine(text, "rejected", Counted(summary.rejected, "statement"));
  if (summary.skipped_files > 0) AddLine(text, "skipped", Counted(summary.skipped_files, "file"));
  AddKinds(text, summary.errors);
}

void ShowLoadReport(const LoadPlan& plan, const LoadReport& report, const WorkOptions& work,
                    Console& console) {
  console.EndProgress();
  Progress& progress = console.job().progress();
  const ParseSummary& summary = report.summary;
  for (const std::string& error : summary.first_errors) progress.Say(error);
  const uint64_t unshown = summary.rejected + summary.skipped_files - summary.first_errors.size();
  if (unshown > 0) {
    progress.Say(fmt::format("... and {} more. {}", FormatCount(unshown),
                             plan.rejects.empty() ? "--rejects FILE keeps them all."
                                                  : "All are in " + plan.rejects + "."));
  }

  const Manifest& manifest = report.manifest;
  const double seconds = console.seconds();
  const uint64_t bytes = ImageBytes(manifest);
  const uint64_t peak_memory = PeakResidentBytes();
  Json json;
  json.Set("statements", manifest.statements).Set("inferred", manifest.inferred);
  json.Set("duplicates", report.duplicates).Set("terms", manifest.terms());
  json.Set("graphs", manifest.graphs).Set("image_bytes", bytes).Set("seconds", seconds);
  json.Set("runs", report.runs).Set("resumed", report.resumed);
  json.Set("parsed_bytes", report.parsed_bytes).Set("peak_memory_bytes", peak_memory);
  json.Set("peak_temp_bytes", report.peak_temp_bytes);
  json.Set("phases", Json::ObjectOf(progress.phases()));
  json.Set("written_bytes", Json::ObjectOf(progress.written_bytes()));
  json.Set("serial_seconds", seconds - console.job().parallel_seconds());
  const size_t ranks = console.job().process_count();
  json.Set("ranks", ranks);

  std::string text = Headline(plan, report, seconds);
  if (manifest.inferred > 0) AddLine(text, "inferred", FormatCount(manifest.inferred));
  DescribeInference(manifest, report.inference, text, json);
  AddLine(text, "terms", FormatCount(manifest.terms()));
  if (manifest.graphs > 0) AddLine(text, "named graphs", FormatCount(manifest.graphs));
  if (report.duplicates > 0) AddLine(text, "duplicates", FormatCount(report.duplicates));
  DescribeSummary(summary, text, json);
  std::string size = FormatSize(bytes);
  if (manifest.statements >= 1000) {
    size += fmt::format(", {:.1f} bytes a statement",
                        static_cast<double>(bytes) / static_cast<double>(manifest.statements));
  }
  AddLine(text, "image", size);
  AddLine(text, "at the peak",
          fmt::format("{} of memory, {} of temporary files", FormatSize(peak_memory),
                      FormatSize(report.peak_temp_bytes)));
  if (ranks > 1) AddLine(text, "ranks", fmt::format("{}; the memory is rank 0's", ranks));
  if (seconds >= 0.5) {
    for (const auto& [phase, spent] : progress.phases()) {
      AddLine(text, phase == progress.phases()[0].first ? "time" : "",
              fmt::format("{:<18}{}", phase, FormatDuration(spent)));
    }
  }
  Print(work.json ? json.text() + "\n" : PrintableText(text));
}

}  // namespace ingot
