#include "tools/cli/framework/console.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace ingot::cli {
namespace {

constexpr double kRefreshSeconds = 0.1;
constexpr double kLogIntervalSeconds = 30;  // Between progress lines, if stderr is not a terminal.
constexpr double kBarDelaySeconds = 0.3;    // A shorter job shows no progress bar.
// A job that is blocked on a pipe cannot see a stop request, so the process exits after this long.
constexpr double kBlockedExitSeconds = 1;

// These are global because the signal handler uses them.
std::atomic<int> received_signal = 0;
std::atomic<Progress*> current_progress = nullptr;

void OnSignal(int number) {
  Progress* const progress = current_progress;
  if (received_signal.exchange(number) != 0 || progress == nullptr) _exit(128 + number);
  progress->RequestStop();
}

size_t TerminalWidth(int descriptor) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string_view GetEnvironment(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

void PrintError(const std::string& text) { std::fwrite(text.data(), 1, text.size(), stderr); }

// Formats a progress line of at most `width` columns. `bar` adds a progress bar if one fits.
std::string ProgressLine(const Progress::Snapshot& now, size_t width, bool bar, bool colour) {
  constexpr size_t kMinBar = 8;
  constexpr size_t kMaxBar = 30;
  const std::string phase = now.detail.empty() ? now.phase : now.phase + " " + now.detail;
  std::string statistics;
  if (now.fraction >= 0) statistics += fmt::format(" {:3.0f}%", 100 * now.fraction);
  if (now.statements > 0 && now.seconds > 0) {
    if (now.fraction < 0) statistics += "  " + FormatCountOf(now.statements, "statement");
    const double rate = static_cast<double>(now.statements) / now.seconds;
    statistics += rate >= 1e6 ? fmt::format("  {:.1f}M statements/s", rate / 1e6)
                              : fmt::format("  {:.0f}k statements/s", rate / 1e3);
  }
  if (now.seconds_left >= 1) {
    statistics += now.seconds_left < 59
                      ? fmt::format("  {:.0f} s left", now.seconds_left)
                      : fmt::format("  {} left", FormatDuration(now.seconds_left));
  }
  // The bar's width does not depend on the text beside it, which would make it jitter.
  constexpr size_t kTextColumns = 64;
  const size_t cells = std::min(kMaxBar, width - std::min(width, kTextColumns));
  if (!bar || now.fraction < 0 || cells < kMinBar ||
      phase.size() + statistics.size() + cells >= width) {
    return (phase + statistics).substr(0, width);
  }
  const auto filled_cells = static_cast<size_t>(now.fraction * static_cast<double>(cells));
  std::string line = phase + (colour ? " \x1b[36m" : " ");
  for (size_t cell = 0; cell < cells; ++cell) line += cell < filled_cells ? "█" : "░";
  return line + (colour ? "\x1b[0m" : "") + statistics;
}

}  // namespace

void JobOptions::Declare(Command& command, bool with_json) {
  resources.executor = command.executor();
  command.BeginGroup("Resources and output");
  command.AddCount("--threads", resources.threads, "Number of threads (default: one per core)");
  command.AddSize("--memory", resources.memory_bytes,
                  "Memory limit, at least 64M (default: half of the machine's memory)");
  command.AddString("--temp", "DIR", resources.temp, "Directory for temporary files");
  if (with_json) command.AddFlag("--json", json, "Print the report as JSON");
  command.AddFlag("--quiet", quiet, "Do not show progress");
}

Console::Console(const JobOptions& options)
    : quiet_(options.quiet),
      terminal_(isatty(STDERR_FILENO) != 0 && GetEnvironment("TERM") != "dumb"),
      progress_([this](const std::string& message) { PrintMessage(message); }),
      job_(LocalFileSystem(), progress_, options.resources) {
  current_progress = &progress_;
  std::signal(SIGINT, OnSignal);
  std::signal(SIGTERM, OnSignal);
  refresher_.emplace(kRefreshSeconds, [this] { Refresh(); });
}

Console::~Console() {
  EndProgress();
  current_progress = nullptr;
}

void Console::EndProgress() {
  refresher_.reset();
  const MutexLock lock(mutex_);
  EraseBar();
}

void Console::Refresh() {
  const MutexLock lock(mutex_);
  if (!progress_.stop_requested()) since_stop_.Restart();
  if (progress_.nothing_to_save() && since_stop_.seconds() > kBlockedExitSeconds) {
    EraseBar();
    PrintError(
        "Stopped. The input cannot be resumed, so the next load starts from the beginning.\n");
    _exit(InterruptedStatus());
  }
  const Progress::Snapshot now = progress_.Read();
  if (quiet_ || now.phase.empty() || seconds() < kBarDelaySeconds) return;
  if (terminal_) {
    const bool colour = GetEnvironment("NO_COLOR").empty();
    PrintError("\r" + ProgressLine(now, TerminalWidth(STDERR_FILENO) - 1, true, colour) + "\x1b[K");
    bar_shown_ = true;
  } else if (since_line_.seconds() >= kLogIntervalSeconds) {
    PrintError(ProgressLine(now, SIZE_MAX, false, false) + "\n");
    since_line_.Restart();
  }
}

void Console::PrintMessage(const std::string& message) {
  const MutexLock lock(mutex_);
  EraseBar();
  PrintError(PrintableText(message) + "\n");
}

void Console::EraseBar() {
  if (std::exchange(bar_shown_, false)) PrintError("\r\x1b[K");
}

size_t HelpWidth() { return std::min<size_t>(TerminalWidth(STDOUT_FILENO), 100); }

void Print(std::string_view text) {
  const std::unique_ptr<File> out = LocalFileSystem().Create("-");
  out->Append(text);
  out->Close();
}

std::string PrintableText(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool control = (byte < 0x20 && c != '\n' && c != '\t') || byte == 0x7f;
    escaped += control ? fmt::format("\\x{:02X}", byte) : std::string(1, c);
  }
  return escaped;
}

int InterruptedStatus() { return 128 + (received_signal != 0 ? received_signal.load() : SIGINT); }

}  // namespace ingot::cli
