#include <fmt/core.h>

#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {

int RunRemove(Command& command) {
  EditPlan plan;
  LoadOptions load_options;
  std::vector<std::string> arguments;
  JobOptions job_options;
  DeclareImageArgument(command, plan);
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
