#include "tools/analysis/output/graphviz.h"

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

// A `dot` child process with pipes for its standard streams. The destructor kills it if it runs.
class DotProcess {
 public:
  explicit DotProcess(std::string option) {
    std::array<Descriptor, kStreams> child_ends;
    for (size_t stream = 0; stream < kStreams; ++stream) {
      int ends[2];
      if (pipe2(ends, O_CLOEXEC) != 0) throw FileError("create a pipe to", "dot", errno);
      child_ends[stream].Reset(ends[stream == 0 ? 0 : 1]);
      pipes_[stream].Reset(ends[stream == 0 ? 1 : 0]);
      fcntl(pipes_[stream].get(), F_SETFL, O_NONBLOCK);
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (size_t stream = 0; stream < kStreams; ++stream) {
      posix_spawn_file_actions_adddup2(&actions, child_ends[stream].get(),
                                       static_cast<int>(stream));
    }
    // The child must not inherit other descriptors, which would hold a server's connections open.
    posix_spawn_file_actions_addclosefrom_np(&actions, kStreams);
    std::string name = "dot";
    char* const argv[] = {name.data(), option.data(), nullptr};
    const int code = posix_spawnp(&pid_, argv[0], &actions, nullptr, argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (code == ENOENT) {
      throw Error(
          "diagram layout requires Graphviz, but its program dot is not on the PATH.\n"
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

  // Waits briefly to write some `input` and read some output. Returns false once `dot` has exited.
  bool Poll(std::string_view& input) {
    if (input.empty()) pipes_[0].Reset();
    const bool open = pipes_[1].get() >= 0 || pipes_[2].get() >= 0;
    if (!open && waitpid(pid_, &status_, WNOHANG) != 0) {
      pid_ = 0;
      return false;
    }
    pollfd fds[] = {
        {pipes_[0].get(), POLLOUT, 0}, {pipes_[1].get(), POLLIN, 0}, {pipes_[2].get(), POLLIN, 0}};
    if (poll(fds, kStreams, open ? kPollMilliseconds : 1) <= 0) return true;
    if (fds[0].revents != 0) {
      const ssize_t size = write(fds[0].fd, input.data(), input.size());
      if (size >= 0 || !ShouldRetry()) input.remove_prefix(size >= 0 ? size : input.size());
    }
    if (fds[1].revents != 0) Drain(pipes_[1], output_);
    if (fds[2].revents != 0) Drain(pipes_[2], errors_);
    return true;
  }

  std::string Finish() && {
    if (WIFEXITED(status_) && WEXITSTATUS(status_) == 0) return std::move(output_);
    throw Error(fmt::format(
        "Graphviz's dot failed: {}",
        errors_.empty() ? "no error message" : Shortened(errors_.substr(0, errors_.find('\n')))));
  }

 private:
  static bool ShouldRetry() { return errno == EAGAIN || errno == EINTR; }

  static void Drain(Descriptor& from, std::string& into) {
    std::array<char, 16 * kKiB> buffer{};
    const ssize_t size = read(from.get(), buffer.data(), buffer.size());
    if (size > 0) {
      into.append(buffer.data(), size);
    } else if (size == 0 || !ShouldRetry()) {
      from.Reset();
    }
  }

  std::array<Descriptor, kStreams> pipes_;
  pid_t pid_ = 0;
  int status_ = 0;
  std::string output_;
  std::string errors_;
};

std::string RunDot(const std::string& option, std::string_view input, Progress& progress,
                   double seconds) {
  const Stopwatch stopwatch;
  DotProcess dot(option);
  for (bool running = true; running;) {
    running = dot.Poll(input);
    progress.ThrowIfStopRequested();
    if (running && stopwatch.seconds() > seconds) {
      throw Error(fmt::format(
          "Graphviz did not finish the layout in {}.\nWith ingot structure or ingot summary, lower "
          "--max-boxes and --max-arrows, or write --format dot and run Graphviz yourself.",
          FormatDuration(seconds)));
    }
  }
  return std::move(dot).Finish();
}

}  // namespace

void RequireGraphviz(Progress& progress) { RunDot("-V", "", progress, kLayoutTimeoutSeconds); }

std::string RenderSvg(std::string_view dot, Progress& progress, double seconds) {
  progress.BeginPhase("lay out");
  std::string svg = RunDot("-Tsvg", dot, progress, seconds);
  progress.EndPhase();
  const size_t start = svg.find("<svg");
  if (start == std::string::npos) throw Error("Graphviz's dot produced no SVG");
  return svg.erase(0, start);
}

}  // namespace ingot::analysis
