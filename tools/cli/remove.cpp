#include <fmt/core.h>

#include "tools/cli/commands.h"
#include "tools/cli/edit_options.h"
#include "tools/cli/load_options.h"

namespace ingot {

int RunRemove(Command& command) {
  EditPlan plan;
  LoadOptions reading;
  std::vector<std::string> arguments;
  WorkOptions work;
  DeclareImage(command, plan);
  command.Texts("INPUT", "", arguments, "The statements to remove; without any, all of --graph");
  DeclareReadOptions(command, reading);
  DeclareRecoveryOptions(command, plan.recovery);
  work.Declare(command);
  command.Parse(
      "ingot remove books --graph http://example.org/drafts\n"
      "ingot remove books withdrawn.nq");
  const ParseOptions parse = ParseOptionsOf(reading);

  Console console(work);
  uint64_t passed_over = 0;
  std::vector<Input> inputs;
  if (!arguments.empty()) {
    inputs = FindLoadInputs(console.job().files(), arguments, passed_over);
    // Otherwise an empty folder would ask for the whole of --graph.
    if (inputs.empty()) throw Error(fmt::format("{}: there is no RDF file here", arguments[0]));
  }
  RemoveReport report = Remove(plan, inputs, parse, console.job());
  report.summary.ignored_files += passed_over;

  const uint64_t removed = report.edit.before.statements - report.edit.after.statements;
  Json json;
  json.Set("removed", removed).Set("not_found", report.not_found);
  json.Set("kept_read_only", report.read_only);
  std::string text;
  if (report.not_found > 0)
    text += fmt::format("  not found    {}\n", FormatCount(report.not_found));
  if (report.read_only > 0) {
    text += fmt::format("  kept         {}, as read-only\n", FormatCount(report.read_only));
  }
  DescribeSummary(report.summary, text, json);
  ShowEditReport(fmt::format("Removed {} from {}", FormatCountOf(removed, "statement"), plan.image),
                 report.edit, work, console, text, json);
  return kDone;
}

}  // namespace ingot
