#include <fmt/core.h>

#include "loader/build/parse_inputs.h"
#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {

int RunCheck(Command& command) {
  LoadOptions load_options;
  JobOptions job_options;
  std::vector<std::string> arguments;
  command.AddStrings("INPUT", "", arguments, "RDF files, directories, or - for standard input");
  command.MarkRequired();
  DeclareReadOptions(command, load_options);
  job_options.Declare(command);
  command.Parse("ingot check dump.nt.gz\ningot check ontologies/ --verify");
  ParseOptions options = MakeParseOptions(load_options);
  options.on_error = OnError::kSkipStatement;
  options.check_only = true;

  Console console(job_options);
  Job& job = console.job();
  uint64_t ignored_files = 0;
  const std::vector<Input> inputs =
      FindLoadInputs(job.files(), arguments, ignored_files, &job.threads());
  ReserveMemoryForInputs(inputs, job);
  Workspace workspace(job);
  ParsedInputs parsed = ParseInputs(workspace, inputs, options);
  parsed.summary.ignored_files += ignored_files;
  console.EndProgress();
  ForEachRejection(job.files(), parsed.summary, [&](const Rejection& rejection, bool) {
    job.progress().Log(FormatDiagnostic(rejection.diagnostic, rejection.document, "error"));
  });

  const uint64_t errors = parsed.summary.rejected;
  std::string text =
      fmt::format("Read {} in {}, with {}\n", FormatCountOf(parsed.statements, "statement"),
                  FormatDuration(console.seconds()),
                  errors == 0 ? "no errors" : FormatCountOf(errors, "error"));
  ReportJson json;
  json.Set("statements", parsed.statements).Set("parsed_bytes", parsed.bytes);
  json.Set("seconds", console.seconds());
  AddParseSummary(parsed.summary, text, json);
  Print(job_options.json ? json.text() + "\n" : PrintableText(text));
  return errors == 0 ? kExitSuccess : kExitFailure;
}

}  // namespace ingot::cli
