#include "tools/analysis/draw/graphviz.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

#include "base/units.h"
#include "format/rdf/utf8.h"

namespace ingot::analysis {
namespace {

constexpr int kPollMilliseconds = 50;
constexpr size_t kStreams = 3;

class Descriptor {
 public:
  Descriptor() = default;
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { Reset(); }

  int get() const { return number_; }
  void Reset(int number = -1) {
    if (number_ >= 0) close(number_);
    number_ = number;
  }

 private:
  int number_ = -1;
};

// A running `dot`, which ends with this at the latest.
class DotProcess {
 public:
  explicit DotProcess(std::string option) {
    std::array<Descriptor, kStreams> theirs;
    for (size_t stream = 0; stream < kStreams; ++stream) {
      int ends[2];
      if (pipe2(ends, O_CLOEXEC) != 0) throw FileError("make a pipe to", "dot", errno);
      theirs[stream].Reset(ends[stream == 0 ? 0 : 1]);
      ours_[stream].Reset(ends[stream == 0 ? 1 : 0]);
      fcntl(ours_[stream].get(), F_SETFL, O_NONBLOCK);
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (size_t stream = 0; stream < kStreams; ++stream) {
      posix_spawn_file_actions_adddup2(&actions, theirs[stream].get(), static_cast<int>(stream));
    }
    // It must not keep a server's connections open.
    posix_spawn_file_actions_addclosefrom_np(&actions, kStreams);
    std::string name = "dot";
    char* const words[] = {name.data(), option.data(), nullptr};
    const int code = posix_spawnp(&pid_, words[0], &actions, nullptr, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (code == ENOENT) {
      throw Error(
          "pictures are laid out by Graphviz, and its program dot is not on the PATH.\n"
          "Install the package graphviz. Without it, ingot structure and ingot summary can still "
          "write --format dot.");
    }
    if (code != 0) throw FileError("run", "dot", code);
  }

  ~DotProcess() {
    if (pid_ == 0) return;
    kill(pid_, SIGKILL);
    while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  // Feeds and drains it for a moment. False once it has ended.
  bool Step(std::string_view& input) {
    if (input.empty()) ours_[0].Reset();
    const bool open = ours_[1].get() >= 0 || ours_[2].get() >= 0;
    if (!open && waitpid(pid_, &status_, WNOHANG) != 0) {
      pid_ = 0;
      return false;
    }
    pollfd waits[] = {
        {ours_[0].get(), POLLOUT, 0}, {ours_[1].get(), POLLIN, 0}, {ours_[2].get(), POLLIN, 0}};
    if (poll(waits, kStreams, open ? kPollMilliseconds : 1) <= 0) return true;
    if (waits[0].revents != 0) {
      const ssize_t size = write(waits[0].fd, input.data(), input.size());
      if (size >= 0 || !MayRetry()) input.remove_prefix(size >= 0 ? size : input.size());
    }
    if (waits[1].revents != 0) Drain(ours_[1], output_);
    if (waits[2].revents != 0) Drain(ours_[2], complaints_);
    return true;
  }

  std::string Output() && {
    if (WIFEXITED(status_) && WEXITSTATUS(status_) == 0) return std::move(output_);
    throw Error(fmt::format("Graphviz's dot failed: {}",
                            complaints_.empty()
                                ? "it gave no reason"
                                : Shortened(complaints_.substr(0, complaints_.find('\n')))));
  }

 private:
  static bool MayRetry() { return errno == EAGAIN || errno == EINTR; }

  static void Drain(Descriptor& from, std::string& into) {
    std::array<char, 16 * kKiB> piece{};
    const ssize_t size = read(from.get(), piece.data(), piece.size());
    if (size > 0) {
      into.append(piece.data(), size);
    } else if (size == 0 || !MayRetry()) {
      from.Reset();
    }
  }

  std::array<Descriptor, kStreams> ours_;
  pid_t pid_ = 0;
  int status_ = 0;
  std::string output_;
  std::string complaints_;
};

std::string RunDot(const std::string& option, std::string_view input, Progress& progress,
                   double seconds) {
  const Stopwatch stopwatch;
  DotProcess dot(option);
  for (bool running = true; running;) {
    running = dot.Step(input);
    progress.ThrowIfStopRequested();
    if (running && stopwatch.seconds() > seconds) {
      throw Error(fmt::format(
          "Graphviz did not finish the layout in {}.\ningot structure and ingot summary draw less "
          "with --max-boxes and --max-arrows, and leave the layout to you with --format dot.",
          FormatDuration(seconds)));
    }
  }
  return std::move(dot).Output();
}

}  // namespace

void RequireGraphviz(Progress& progress) { RunDot("-V", "", progress, kLayoutSeconds); }

std::string LayOut(std::string_view dot, Progress& progress, double seconds) {
  progress.BeginPhase("lay out");
  std::string svg = RunDot("-Tsvg", dot, progress, seconds);
  progress.EndPhase();
  const size_t start = svg.find("<svg");
  if (start == std::string::npos) throw Error("Graphviz's dot gave no picture");
  return svg.erase(0, start);
}

}  // namespace ingot::analysis
