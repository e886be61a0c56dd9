// The commands that modify an image: rebuild, compact, replace and remove.

#include "tools/storage/edit/edit.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "format/image/index_names.h"
#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {
namespace {

// Prints `headline` and the changes to the image. `text` and `json` are the command's own entries.
void PrintEditReport(const std::string& headline, const EditReport& report,
                     const JobOptions& job_options, Console& console, const std::string& text = "",
                     ReportJson json = {}) {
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

std::string StripAngleBrackets(const std::string& text) {
  return text.starts_with('<') && text.ends_with('>') ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

int RunRebuild(Command& command) {
  EditPlan plan;
  IndexChanges changes;
  JobOptions job_options;
  command.AddArgument("IMAGE", plan.image, "Image to modify");
  DeclareIndexList(command, "--indexes", changes.build,
                   "Indexes to build, or to rebuild if they exist");
  command.AddString("--from", "NAME", changes.from,
                    "Source index (default: one that is not being rebuilt)");
  DeclareIndexList(command, "--drop", changes.drop, "Indexes to remove, except pso and pos");
  DeclareInferenceOptions(command, changes.inference);
  DeclareRecoveryOptions(command, plan.recovery);
  job_options.Declare(command);
  command.Parse(
      "ingot rebuild books --indexes spo,literals\n"
      "ingot rebuild books --indexes pso --from pos\n"
      "ingot rebuild books --ruleset owl2-rl\n"
      "ingot rebuild books --drop spo");

  Console console(job_options);
  const EditReport report = Rebuild(plan, changes, console.job());
  const bool inferred = !changes.inference.ruleset.empty() || !report.inference.rules.empty();
  PrintEditReport((inferred ? "Rebuilt " : "Changed the indexes of ") + plan.image, report,
                  job_options, console);
  return kExitSuccess;
}

int RunCompact(Command& command) {
  EditPlan plan;
  JobOptions job_options;
  command.AddArgument("IMAGE", plan.image, "Image to modify");
  DeclareRecoveryOptions(command, plan.recovery);
  job_options.Declare(command);
  command.Parse("ingot compact books");

  Console console(job_options);
  PrintEditReport("Compacted " + plan.image, Compact(plan, console.job()), job_options, console);
  return kExitSuccess;
}

int RunReplace(Command& command) {
  EditPlan plan;
  std::string old_iri;
  std::string new_iri;
  JobOptions job_options;
  command.AddArgument("IMAGE", plan.image, "Image to modify");
  command.AddArgument("OLD_IRI", old_iri, "IRI of the resource to rename");
  command.AddArgument("NEW_IRI", new_iri, "New IRI, which must not already occur in the image");
  DeclareRecoveryOptions(command, plan.recovery);
  job_options.Declare(command);
  command.Parse("ingot replace books http://example.org/autor http://example.org/author");

  Console console(job_options);
  const EditReport report =
      Replace(plan, StripAngleBrackets(old_iri), StripAngleBrackets(new_iri), console.job());
  PrintEditReport("Renamed the resource in " + plan.image, report, job_options, console);
  return kExitSuccess;
}

int RunRemove(Command& command) {
  EditPlan plan;
  LoadOptions load_options;
  std::vector<std::string> arguments;
  JobOptions job_options;
  command.AddArgument("IMAGE", plan.image, "Image to modify");
  command.AddStrings(
      "INPUT", "", arguments,
      "RDF files with the statements to remove; if none is given, all of --graph is removed");
  DeclareReadOptions(command, load_options);
  DeclareRecoveryOptions(command, plan.recovery);
  job_options.Declare(command);
  command.Parse(
      "ingot remove books --graph http://example.org/drafts\n"
      "ingot remove books withdrawn.nq");
  const ParseOptions parse = MakeParseOptions(load_options);

  Console console(job_options);
  uint64_t ignored_files = 0;
  std::vector<Input> inputs;
  if (!arguments.empty()) {
    inputs = FindLoadInputs(console.job().files(), arguments, ignored_files);
    // Without this check, an empty directory would mean "remove all of --graph".
    if (inputs.empty()) throw Error(fmt::format("{}: no RDF files found", arguments[0]));
  }
  RemoveReport report = Remove(plan, inputs, parse, console.job());
  report.summary.ignored_files += ignored_files;

  const uint64_t removed = report.edit.before.statements - report.edit.after.statements;
  ReportJson json;
  json.Set("removed", removed).Set("not_found", report.not_found);
  json.Set("kept_read_only", report.read_only);
  std::string text;
  if (report.not_found > 0)
    text += fmt::format("  not found    {}\n", FormatCount(report.not_found));
  if (report.read_only > 0) {
    text += fmt::format("  retained     {} (read-only)\n", FormatCount(report.read_only));
  }
  AddParseSummary(report.summary, text, json);
  PrintEditReport(
      fmt::format("Removed {} from {}", FormatCountOf(removed, "statement"), plan.image),
      report.edit, job_options, console, text, json);
  return kExitSuccess;
}

}  // namespace ingot::cli
