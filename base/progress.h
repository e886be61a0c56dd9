#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "base/error.h"
#include "base/stopwatch.h"

namespace ingot {

// The line between a job and whoever watches it: how far it has come, what it has to say, and the
// request that it stop. Thread-safe. Call it per block or task, never per statement.
class Progress {
 public:
  struct Snapshot {
    std::string phase;  // Empty before the first and after the last.
    std::string detail;
    double share = -1;  // Of the phase. Negative if unknown.
    double seconds_left = -1;
    uint64_t statements = 0;  // Handled in this phase.
    double seconds = 0;       // Spent in this phase.
  };

  // What was counted in a phase, on its way from one rank to another.
  struct Counts {
    uint64_t done = 0;
    uint64_t skipped = 0;
    uint64_t statements = 0;
    uint64_t written_bytes = 0;

    static auto Fields(auto& self) {
      return std::tie(self.done, self.skipped, self.statements, self.written_bytes);
    }
  };

  // `on_message` gets whole messages, without a closing line break.
  explicit Progress(std::function<void(const std::string&)> on_message = {})
      : on_message_(std::move(on_message)) {}

  // `work` is in any unit; 0 if unknown. The times of phases with the same name add up.
  void BeginPhase(const std::string& name, uint64_t work = 0, const std::string& detail = "");
  void EndPhase() { BeginPhase(""); }
  void Advance(uint64_t work, uint64_t statements = 0) {
    done_.fetch_add(work, std::memory_order_relaxed);
    statements_.fetch_add(statements, std::memory_order_relaxed);
  }
  // For work that an earlier attempt did.
  void Skip(uint64_t work) { skipped_ += work; }
  // For work that was counted and must be done again.
  void Retract(uint64_t work, uint64_t statements) {
    done_ -= work;
    statements_ -= statements;
  }
  void CountWritten(uint64_t bytes) { written_bytes_ += bytes; }
  void Say(const std::string& message);

  // For a rank that follows: it says nothing, shows no phase, and hands its counts to the leader.
  void Mute() { muted_ = true; }
  Counts TakeCounts();
  void Add(const Counts& counts);

  Snapshot Read() const;
  // The seconds of each phase that has ended, in order.
  std::vector<std::pair<std::string, double>> phases() const;
  // The bytes that each of them wrote.
  std::vector<std::pair<std::string, uint64_t>> written_bytes() const;

  // Safe in a signal handler.
  void RequestStop() { stop_ = true; }
  bool stop_requested() const { return stop_.load(std::memory_order_relaxed); }
  void ThrowIfStopRequested() const {
    if (stop_requested()) [[unlikely]]
      throw Interrupted("Stopped.");
  }

  // Set while the job may be waiting on a pipe, and has nothing to save.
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

  mutable std::mutex mutex_;
  std::string phase_;
  std::string detail_;
  uint64_t work_ = 0;
  Stopwatch stopwatch_;
  std::vector<std::pair<std::string, double>> phases_;
  std::vector<std::pair<std::string, uint64_t>> written_by_phase_;
};

}  // namespace ingot
