#include "tools/storage/repair/repair.h"

#include <fmt/core.h>

#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/report_json.h"

namespace ingot::cli {
namespace {

int RunSalvage(const std::string& path, const std::string& output, const JobOptions& job_options) {
  Console console(job_options);
  const auto [statements, loss] = Salvage(console.job(), path, output);
  console.EndProgress();
  if (loss.any()) console.job().progress().Log(fmt::format("{}: {}", path, loss.Describe()));
  ReportJson json;
  json.Set("statements", statements).Set("lost_statements", loss.statements);
  json.Set("lost_terms", loss.terms).Set("seconds", console.seconds());
  Print(job_options.json
            ? json.text() + "\n"
            : PrintableText(fmt::format("Saved {} in {}.\n", FormatCountOf(statements, "statement"),
                                        output)));
  return loss.any() ? kExitDataOmitted : kExitSuccess;
}

}  // namespace

int RunRepair(Command& command) {
  std::string path;
  std::string output;
  bool salvage = false;
  JobOptions job_options;
  command.AddArgument("IMAGE", path, "Image to repair");
  command.AddFlag("--salvage", salvage,
                  "Copy the recoverable statements to a new image, and leave IMAGE unchanged");
  command.AddString("-o,--output", "NEW", output, "Image directory that --salvage creates");
  job_options.Declare(command);
  command.Parse("ingot repair books\ningot repair books --salvage -o saved");
  if (salvage == output.empty()) throw UsageError("--salvage and -o NEW must be used together");
  if (salvage) return RunSalvage(path, output, job_options);

  Console console(job_options);
  const RepairReport report = Repair(console.job(), path);
  console.EndProgress();
  std::string text;
  for (const std::string& name : report.rebuilt) text += fmt::format("Rebuilt {}.\n", name);
  for (const std::string& name : report.restored) text += fmt::format("Restored {}.\n", name);
  text +=
      fmt::format("{} is intact{}.\n", path, text.empty() ? ", and needed no repair" : " again");
  ReportJson json;
  json.Set("restored", report.restored).Set("rebuilt", report.rebuilt);
  json.Set("seconds", console.seconds());
  Print(job_options.json ? json.text() + "\n" : PrintableText(text));
  return kExitSuccess;
}

}  // namespace ingot::cli
