#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "base/job.h"
#include "tools/cli/frame/command.h"

namespace ingot {

// The options of every command that does real work.
struct WorkOptions {
  Resources resources;
  bool json = false;
  bool quiet = false;

  // Leave --json out where standard output carries data.
  void Declare(Command& command, bool with_json = true);
};

// A job at the command line: shows its progress and messages on standard error, and turns SIGINT
// and SIGTERM into a request that it stop. A second signal ends the process at once. At most one
// exists at a time.
class Console {
 public:
  explicit Console(const WorkOptions& options);
  ~Console();

  Job& job() { return job_; }
  double seconds() const { return since_start_.seconds(); }
  // Takes the progress bar off the screen for good. Call it before printing a report.
  void EndProgress();

 private:
  void Watch();
  void Show(const std::string& message);
  void EraseBar();

  Stopwatch since_start_;
  bool quiet_;
  bool terminal_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool ended_ = false;
  bool bar_shown_ = false;
  Progress progress_;
  Job job_;
  std::thread watcher_;
};

// One line of progress, at most `width` columns wide. With `bar`, for a terminal.
std::string ProgressLine(const Progress::Snapshot& now, size_t width, bool bar, bool colour);

// The columns that --help may fill.
size_t HelpWidth();

// Writes to standard output. Throws FileError.
void Print(std::string_view text);
// `text` with its control characters, other than line breaks and tabs, made visible.
std::string PrintableText(std::string_view text);

// The exit status after an Interrupted: 128 and the signal's number.
int InterruptedStatus();

}  // namespace ingot
