#include "tools/storage/repair/repair.h"

#include <fmt/core.h>

#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"

namespace ingot {
namespace {

int RunSalvage(const std::string& path, const std::string& output, const WorkOptions& work) {
  const Stopwatch stopwatch;
  Console console(work);
  const auto [statements, loss] = Salvage(console.job(), path, output);
  console.EndProgress();
  if (loss.any()) console.job().progress().Log(fmt::format("{}: {}", path, loss.Describe()));
  Json json;
  json.Set("statements", statements).Set("lost_statements", loss.statements);
  json.Set("lost_terms", loss.terms).Set("seconds", stopwatch.seconds());
  Print(work.json ? json.text() + "\n"
                  : PrintableText(fmt::format("Saved {} in {}.\n", FormatCountOf(statements, "statement"),
                                              output)));
  return loss.any() ? kDataLeftOut : kDone;
}

}  // namespace

int RunRepair(Command& command) {
  std::string path;
  std::string output;
  bool salvage = false;
  WorkOptions work;
  command.Text("IMAGE", "", path, "The image");
  command.Required();
  command.Flag("--salvage", salvage, "Leave IMAGE as it is, and save what is left of it in NEW");
  command.Text("-o,--output", "NEW", output, "The image that --salvage makes");
  work.Declare(command);
  command.Parse("ingot repair books\ningot repair books --salvage -o saved");
  if (salvage == output.empty()) throw UsageError("--salvage and -o NEW go together");
  if (salvage) return RunSalvage(path, output, work);

  const Stopwatch stopwatch;
  Console console(work);
  const RepairReport report = Repair(console.job(), path);
  console.EndProgress();
  std::string text;
  for (const std::string& name : report.rebuilt) text += fmt::format("Rebuilt {}.\n", name);
  for (const std::string& name : report.restored) text += fmt::format("Restored {}.\n", name);
  text += fmt::format("{} is whole{}.\n", path, text.empty() ? ", and needed no repair" : " again");
  Json json;
  json.Set("restored", report.restored).Set("rebuilt", report.rebuilt);
  json.Set("seconds", stopwatch.seconds());
  Print(work.json ? json.text() + "\n" : PrintableText(text));
  return kDone;
}

}  // namespace ingot
