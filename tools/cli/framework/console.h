#pragma once

// Connects a job to the terminal: progress, messages, signals and standard output.

#include <optional>
#include <string>
#include <string_view>

#include "base/job.h"
#include "base/mutex.h"
#include "base/periodic_thread.h"
#include "tools/cli/framework/command.h"

namespace ingot::cli {

// The options of every command that runs a Job.
struct JobOptions {
  Resources resources;
  bool json = false;
  bool quiet = false;

  // Pass false for `with_json` if the command defines --json itself or has no report.
  void Declare(Command& command, bool with_json = true);
};

// Owns a command's Job. Shows its progress and messages on standard error, and turns SIGINT and
// SIGTERM into a stop request. A second signal ends the process immediately. At most one Console
// may exist at a time.
class Console {
 public:
  explicit Console(const JobOptions& options);
  ~Console();

  Job& job() { return job_; }
  double seconds() const { return since_start_.seconds(); }
  // Erases the progress bar and stops updating it. Call this before printing a report.
  void EndProgress();

 private:
  // Redraws the progress bar or logs a progress line. Also exits if a stopped job stays blocked.
  void Refresh();
  void PrintMessage(const std::string& message);
  void EraseBar() REQUIRES(mutex_);

  Stopwatch since_start_;
  bool quiet_;
  bool terminal_;
  Mutex mutex_;  // Also serializes writes to standard error.
  bool bar_shown_ GUARDED_BY(mutex_) = false;
  Stopwatch since_line_ GUARDED_BY(mutex_);
  Stopwatch since_stop_ GUARDED_BY(mutex_);
  Progress progress_;
  Job job_;
  std::optional<PeriodicThread> refresher_;
};

// The number of columns to which --help is wrapped.
size_t HelpWidth();

// Writes to standard output. Throws FileError.
void Print(std::string_view text);
// Escapes the control characters in `text`, except for line breaks and tabs.
std::string PrintableText(std::string_view text);

// The exit status after Interrupted is thrown: 128 plus the number of the signal.
int InterruptedStatus();

}  // namespace ingot::cli
