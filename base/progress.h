#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "base/error.h"
#include "base/mutex.h"
#include "base/stopwatch.h"

namespace ingot {

// Connects a job with its observer. It carries the job's progress and messages, and the observer's
// request to stop. Thread-safe. Call it once per block or task, not once per statement.
class Progress {
 public:
  struct Snapshot {
    std::string phase;  // Empty before the first phase and after the last.
    std::string detail;
    double fraction = -1;  // The completed part of the phase, from 0 to 1. Negative if unknown.
    double seconds_left = -1;
    uint64_t statements = 0;  // The statements processed in this phase.
    double seconds = 0;       // The time spent in this phase.
  };

  // The counters of the current phase, which a worker process sends to the root.
  struct Counts {
    uint64_t done = 0;
    uint64_t skipped = 0;
    uint64_t statements = 0;
    uint64_t written_bytes = 0;

    static auto Fields(auto& self) {
      return std::tie(self.done, self.skipped, self.statements, self.written_bytes);
    }
  };

  // `on_message` receives complete messages, without a trailing newline.
  explicit Progress(std::function<void(const std::string&)> on_message = {})
      : on_message_(std::move(on_message)) {}

  // `work` is the phase's total in any unit, or 0 if unknown. The times of phases with the same
  // name are added together.
  void BeginPhase(const std::string& name, uint64_t work = 0, const std::string& detail = "");
  void EndPhase() { BeginPhase(""); }
  void Advance(uint64_t work, uint64_t statements = 0) {
    done_.fetch_add(work, std::memory_order_relaxed);
    statements_.fetch_add(statements, std::memory_order_relaxed);
  }
  // Counts work that an earlier attempt completed.
  void Skip(uint64_t work) { skipped_ += work; }
  // Subtracts work that was counted but must be done again.
  void Retract(uint64_t work, uint64_t statements) {
    done_ -= work;
    statements_ -= statements;
  }
  void CountWritten(uint64_t bytes) { written_bytes_ += bytes; }
  void Log(const std::string& message);

  // Turns off messages and phases in a worker process. Its counters go to the root by TakeCounts.
  void Mute() { muted_ = true; }
  Counts TakeCounts();
  void Add(const Counts& counts);

  Snapshot Read() const;
  // Returns the duration of each finished phase in seconds, in order.
  std::vector<std::pair<std::string, double>> phases() const;
  // Returns the number of bytes that each finished phase wrote.
  std::vector<std::pair<std::string, uint64_t>> written_bytes() const;

  // RequestStop may be called from a signal handler.
  void RequestStop() { stop_ = true; }
  bool stop_requested() const { return stop_.load(std::memory_order_relaxed); }
  void ThrowIfStopRequested() const {
    if (stop_requested()) [[unlikely]]
      throw Interrupted("Stopped.");
  }

  // This is true while the job may be blocked on a pipe and has no work to checkpoint.
  void set_nothing_to_save(bool value) { nothing_to_save_ = value; }
  bool nothing_to_save() const { return nothing_to_save_; }

 private:
  std::function<void(const std::string&)> on_message_;
  std::atomic<bool> muted_ = false;
  std::atomic<bool> stop_ = false;
  std::atomic<bool> nothing_to_save_ = false;
  std::atomic<uint64_t> done_ = 0;
  std::atomic<uint64_t> skipped_ = 0;
  std::atomic<uint64_t> statements_ = 0;
  std::atomic<uint64_t> written_bytes_ = 0;

  mutable Mutex mutex_;
  std::string phase_ GUARDED_BY(mutex_);
  std::string detail_ GUARDED_BY(mutex_);
  uint64_t work_ GUARDED_BY(mutex_) = 0;
  Stopwatch stopwatch_ GUARDED_BY(mutex_);
  std::vector<std::pair<std::string, double>> phases_ GUARDED_BY(mutex_);
  std::vector<std::pair<std::string, uint64_t>> written_by_phase_ GUARDED_BY(mutex_);
};

}  // namespace ingot
