#include "tools/storage/diff/diff.h"

#include <fmt/core.h>

#include <cerrno>

#include "base/machine.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"

namespace ingot {
namespace {

std::string Describe(const DiffReport& report, const std::string& first,
                     const std::string& second) {
  if (report.verdict == DiffReport::Verdict::kSame) {
    return fmt::format("{} and {} hold the same statements.", first, second);
  }
  std::string text =
      fmt::format("Only in {}: {}. Only in {}: {}.", first, FormatCountOf(report.only_in[0], "statement"),
                  second, FormatCountOf(report.only_in[1], "statement"));
  if (report.given_up == 0) return text;
  return text + fmt::format(
                    "\ningot: warning: gave up on {} of highly symmetric blank nodes, so {}. A "
                    "higher --search-steps tries for longer.",
                    FormatCountOf(report.given_up, "component"),
                    report.verdict == DiffReport::Verdict::kUndecided
                        ? "the images may be the same after all"
                        : "fewer statements may differ");
}

Json ToJson(const DiffReport& report, Console& console) {
  constexpr const char* kVerdicts[] = {"same", "different", "undecided"};
  Json json;
  json.Set("verdict", kVerdicts[static_cast<size_t>(report.verdict)]);
  json.Set("only_in_first", report.only_in[0]).Set("only_in_second", report.only_in[1]);
  json.Set("given_up", report.given_up).Set("seconds", console.seconds());
  json.Set("peak_memory_bytes", PeakResidentBytes());
  return json.Set("phases", Json::ObjectOf(console.job().progress().phases()));
}

}  // namespace

int RunDiff(Command& command) {
  std::string first;
  std::string second;
  bool brief = false;
  DiffOptions options;
  WorkOptions work;
  command.Text("FIRST", "", first, "An image. What only it has is listed after \"-\"");
  command.Required();
  command.Text("SECOND", "", second, "An image. What only it has is listed after \"+\"");
  command.Required();
  command.Flag("--brief", brief, "Count the statements that differ, but don't list them");
  command.Flag("--inferred", options.inferred, "Compare inferred statements too");
  command.Count("--search-steps", options.search_steps,
                "Before giving up on symmetric blank nodes; default: 200m");
  work.Declare(command);
  command.Parse(
      "ingot diff monday tuesday\ningot diff monday tuesday --brief\n"
      "ingot diff monday tuesday | sed -n 's/^+ //p' > added.nq");

  Console console(work);
  FileSystem& files = console.job().files();
  const Image first_image = Image::Open(files, first);
  const Image second_image = Image::Open(files, second);
  const std::unique_ptr<File> out = brief || work.json ? nullptr : files.Create("-");
  bool same = false;
  try {
    const DiffReport report = Diff(console.job(), first_image, second_image, options, out.get());
    same = report.verdict == DiffReport::Verdict::kSame;
    console.EndProgress();
    if (work.json) Print(ToJson(report, console).text() + "\n");
    if (!(work.json || work.quiet) || report.given_up > 0) {
      console.job().progress().Log(Describe(report, first, second));
    }
  } catch (const FileError& error) {
    // A reader that closes the pipe early must not turn a difference into success.
    if (error.code() != EPIPE) throw;
  }
  return same ? kDone : kFailed;
}

}  // namespace ingot
