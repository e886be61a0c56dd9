#include <fmt/core.h>

#include "loader/build/parse_inputs.h"
#include "tools/cli/commands.h"
#include "tools/cli/load_options.h"

namespace ingot {

int RunCheck(Command& command) {
  LoadOptions reading;
  WorkOptions work;
  std::vector<std::string> arguments;
  command.Texts("INPUT", "", arguments, "Files, directories, or - for standard input");
  command.Required();
  DeclareReadOptions(command, reading);
  work.Declare(command);
  command.Parse("ingot check dump.nt.gz\ningot check ontologies/ --verify");
  ParseOptions options = ParseOptionsOf(reading);
  options.on_error = OnError::kSkipStatement;
  options.check_only = true;

  Console console(work);
  Job& job = console.job();
  uint64_t passed_over = 0;
  const std::vector<Input> inputs = FindLoadInputs(job.files(), arguments, passed_over, &job.threads());
  ReserveMemoryForInputs(inputs, job);
  Workspace workspace(job);
  ParsedInputs parsed = ParseInputs(workspace, inputs, options);
  parsed.summary.ignored_files += passed_over;
  console.EndProgress();
  ForEachRejection(job.files(), parsed.summary, [&](const Rejection& rejection, bool) {
    job.progress().Log(FormatDiagnostic(rejection.diagnostic, rejection.document, "error"));
  });

  const uint64_t errors = parsed.summary.rejected;
  std::string text = fmt::format(
      "Read {} in {}, with {}\n", FormatCountOf(parsed.statements, "statement"),
      FormatDuration(console.seconds()), errors == 0 ? "no errors" : FormatCountOf(errors, "error"));
  Json json;
  json.Set("statements", parsed.statements).Set("parsed_bytes", parsed.bytes);
  json.Set("seconds", console.seconds());
  DescribeSummary(parsed.summary, text, json);
  Print(work.json ? json.text() + "\n" : PrintableText(text));
  return errors == 0 ? kDone : kFailed;
}

}  // namespace ingot
