#include "tools/cli/frame/console.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace ingot {
namespace {

constexpr double kLogSeconds = 30;
constexpr double kBarDelaySeconds = 0.3;  // A short job shows no bar at all.
// A job that waits on a pipe can't see the request to stop.
constexpr double kPipePatienceSeconds = 1;

// A signal handler can reach nothing but globals.
std::atomic<int> received_signal = 0;
std::atomic<Progress*> watched_progress = nullptr;

void OnSignal(int number) {
  Progress* const progress = watched_progress;
  if (received_signal.exchange(number) != 0 || progress == nullptr) _exit(128 + number);
  progress->RequestStop();
}

size_t TerminalWidth(int descriptor) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string_view Environment(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

void PrintError(const std::string& text) { std::fwrite(text.data(), 1, text.size(), stderr); }

}  // namespace

void WorkOptions::Declare(Command& command, bool with_json) {
  resources.executor = command.executor();
  command.Group("Resources and output");
  command.Count("--threads", resources.threads, "Default: every core");
  command.Size("--memory", resources.memory_bytes, "From 64M; default: half of the machine's");
  command.Text("--temp", "DIR", resources.temp, "Where temporary files go");
  if (with_json) command.Flag("--json", json, "Print the report as JSON");
  command.Flag("--quiet", quiet, "Show no progress");
}

Console::Console(const WorkOptions& options)
    : quiet_(options.quiet),
      terminal_(isatty(STDERR_FILENO) != 0 && Environment("TERM") != "dumb"),
      progress_([this](const std::string& message) { Show(message); }),
      job_(LocalFileSystem(), progress_, options.resources) {
  watched_progress = &progress_;
  std::signal(SIGINT, OnSignal);
  std::signal(SIGTERM, OnSignal);
  watcher_ = std::thread([this] { Watch(); });
}

Console::~Console() {
  EndProgress();
  watched_progress = nullptr;
}

void Console::EndProgress() {
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
    EraseBar();
  }
  wake_.notify_all();
  if (watcher_.joinable()) watcher_.join();
}

void Console::Watch() {
  Stopwatch since_line;
  Stopwatch since_stop;
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, std::chrono::milliseconds(100), [&] { return ended_; })) {
    if (!progress_.stop_requested()) since_stop.Restart();
    if (progress_.nothing_to_save() && since_stop.seconds() > kPipePatienceSeconds) {
      EraseBar();
      PrintError("Stopped. The input can't be read again from there, so its load starts over.\n");
      _exit(InterruptedStatus());
    }
    const Progress::Snapshot now = progress_.Read();
    if (quiet_ || now.phase.empty() || seconds() < kBarDelaySeconds) continue;
    if (terminal_) {
      const bool colour = Environment("NO_COLOR").empty();
      PrintError("\r" + ProgressLine(now, TerminalWidth(STDERR_FILENO) - 1, true, colour) +
                 "\x1b[K");
      bar_shown_ = true;
    } else if (since_line.seconds() >= kLogSeconds) {
      PrintError(ProgressLine(now, SIZE_MAX, false, false) + "\n");
      since_line.Restart();
    }
  }
}

void Console::Show(const std::string& message) {
  const std::lock_guard lock(mutex_);
  EraseBar();
  PrintError(PrintableText(message) + "\n");
}

void Console::EraseBar() {
  if (std::exchange(bar_shown_, false)) PrintError("\r\x1b[K");
}

std::string ProgressLine(const Progress::Snapshot& now, size_t width, bool bar, bool colour) {
  constexpr size_t kMinBar = 8;
  constexpr size_t kMaxBar = 30;
  const std::string phase = now.detail.empty() ? now.phase : now.phase + " " + now.detail;
  std::string figures;
  if (now.share >= 0) figures += fmt::format(" {:3.0f}%", 100 * now.share);
  if (now.statements > 0 && now.seconds > 0) {
    if (now.share < 0) figures += "  " + FormatCountOf(now.statements, "statement");
    const double rate = static_cast<double>(now.statements) / now.seconds;
    figures += rate >= 1e6 ? fmt::format("  {:.1f}M statements/s", rate / 1e6)
                           : fmt::format("  {:.0f}k statements/s", rate / 1e3);
  }
  if (now.seconds_left >= 1) {
    figures += now.seconds_left < 59 ? fmt::format("  {:.0f} s left", now.seconds_left)
                                     : fmt::format("  {} left", FormatDuration(now.seconds_left));
  }
  // The bar's width must not follow that of the figures, or it would jitter.
  constexpr size_t kTextColumns = 64;
  const size_t cells = std::min(kMaxBar, width - std::min(width, kTextColumns));
  if (!bar || now.share < 0 || cells < kMinBar || phase.size() + figures.size() + cells >= width) {
    return (phase + figures).substr(0, width);
  }
  const auto full = static_cast<size_t>(now.share * static_cast<double>(cells));
  std::string line = phase + (colour ? " \x1b[36m" : " ");
  for (size_t cell = 0; cell < cells; ++cell) line += cell < full ? "█" : "░";
  return line + (colour ? "\x1b[0m" : "") + figures;
}

size_t HelpWidth() { return std::min<size_t>(TerminalWidth(STDOUT_FILENO), 100); }

void Print(std::string_view text) {
  const std::unique_ptr<File> out = LocalFileSystem().Create("-");
  out->Append(text);
  out->Close();
}

std::string PrintableText(std::string_view text) {
  std::string shown;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool control = (byte < 0x20 && c != '\n' && c != '\t') || byte == 0x7f;
    shown += control ? fmt::format("\\x{:02X}", byte) : std::string(1, c);
  }
  return shown;
}

int InterruptedStatus() { return 128 + (received_signal != 0 ? received_signal.load() : SIGINT); }

}  // namespace ingot
