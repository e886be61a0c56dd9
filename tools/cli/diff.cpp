#include "tools/storage/diff/diff.h"

#include <fmt/core.h>

#include <cerrno>

#include "base/machine.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/report_json.h"

namespace ingot::cli {
namespace {

std::string DescribeDiff(const DiffReport& report, const std::string& first,
                         const std::string& second) {
  if (report.verdict == DiffReport::Verdict::kSame) {
    return fmt::format("{} and {} contain the same statements.", first, second);
  }
  std::string text = fmt::format("Only in {}: {}. Only in {}: {}.", first,
                                 FormatCountOf(report.only_in[0], "statement"), second,
                                 FormatCountOf(report.only_in[1], "statement"));
  if (report.given_up == 0) return text;
  return text + fmt::format(
                    "\ningot: warning: reached the search limit for {} of highly symmetric blank "
                    "nodes, so {}. Increase --search-steps to search longer.",
                    FormatCountOf(report.given_up, "component"),
                    report.verdict == DiffReport::Verdict::kUndecided
                        ? "the images may still be the same"
                        : "fewer statements may differ");
}

ReportJson DiffToJson(const DiffReport& report, Console& console) {
  constexpr const char* kVerdicts[] = {"same", "different", "undecided"};
  ReportJson json;
  json.Set("verdict", kVerdicts[static_cast<size_t>(report.verdict)]);
  json.Set("only_in_first", report.only_in[0]).Set("only_in_second", report.only_in[1]);
  json.Set("given_up", report.given_up).Set("seconds", console.seconds());
  json.Set("peak_memory_bytes", PeakResidentBytes());
  return json.Set("phases", ReportJson::ObjectOf(console.job().progress().phases()));
}

}  // namespace

int RunDiff(Command& command) {
  std::string first;
  std::string second;
  bool brief = false;
  DiffOptions options;
  JobOptions job_options;
  command.AddArgument("FIRST", first, "First image; statements found only in it are marked \"-\"");
  command.AddArgument("SECOND", second,
                      "Second image; statements found only in it are marked \"+\"");
  command.AddFlag("--brief", brief, "Count the differing statements without listing them");
  command.AddFlag("--inferred", options.inferred, "Also compare inferred statements");
  command.AddCount("--search-steps", options.search_steps,
                   "Maximum search steps for matching symmetric blank nodes (default: 200m)");
  job_options.Declare(command);
  command.Parse(
      "ingot diff monday tuesday\ningot diff monday tuesday --brief\n"
      "ingot diff monday tuesday | sed -n 's/^+ //p' > added.nq");

  Console console(job_options);
  FileSystem& files = console.job().files();
  const Image first_image = Image::Open(files, first);
  const Image second_image = Image::Open(files, second);
  const std::unique_ptr<File> out = brief || job_options.json ? nullptr : files.Create("-");
  bool same = false;
  try {
    const DiffReport report = Diff(console.job(), first_image, second_image, options, out.get());
    same = report.verdict == DiffReport::Verdict::kSame;
    console.EndProgress();
    if (job_options.json) Print(DiffToJson(report, console).text() + "\n");
    if (!(job_options.json || job_options.quiet) || report.given_up > 0) {
      console.job().progress().Log(DescribeDiff(report, first, second));
    }
  } catch (const FileError& error) {
    // A reader that closes the pipe early must not turn a difference into success.
    if (error.code() != EPIPE) throw;
  }
  return same ? kExitSuccess : kExitFailure;
}

}  // namespace ingot::cli
