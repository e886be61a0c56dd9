#pragma once

// Distributes the fragments of the inputs among the parsing threads.

#include <atomic>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <vector>

#include "base/mutex.h"
#include "loader/parse/input_reader.h"
#include "loader/parse/parse_state.h"

namespace ingot::parse {

// The state of all parsing threads. It outlives rounds and Schedulers, so that memory is reused.
struct ThreadStates {
  explicit ThreadStates(const ParseContext& context) : states(context.budget.parse_threads) {}

  ChunkBuilder::Output output;
  std::vector<std::unique_ptr<ThreadState>> states;
};

// Supplies inputs to a running Scheduler, if they are not all known at the start. The Scheduler
// makes only one call at a time. Only Fetch may block.
class InputFeed {
 public:
  struct Request {
    bool needs_inputs = false;   // If false, only the input limit needs an update.
    uint64_t active_inputs = 0;  // The number of inputs that are being read or are queued.
  };

  struct Update {
    std::vector<InputCursor> inputs;    // The inputs to add to the queue.
    uint64_t input_limit = UINT64_MAX;  // Inputs from this number on must not be read any further.
  };

  virtual ~InputFeed() = default;

  // Returns whether `request` is worth a call of Fetch now. It is called for every fragment.
  virtual bool ShouldFetch(const Request& request) const = 0;
  virtual Update Fetch(const Request& request) = 0;
  // Returns whether the feed will supply no more inputs.
  virtual bool exhausted() const = 0;
};

struct SchedulerOptions {
  // A round ends early once there are more chunks than this.
  uint64_t max_chunks = UINT64_MAX;
  // If set, this supplies inputs in addition to those of the ParseState.
  InputFeed* feed = nullptr;
  // If set, parsing stops at this offset. The only input must then be a plain file.
  std::optional<uint64_t> end_offset;
};

// Each thread repeatedly claims a fragment of the earliest input that has one available, and parses
// it. The work is divided into rounds. A round ends with all chunks spilled, so that it can be
// journaled as one task.
class Scheduler {
 public:
  // Continues from `state`, and updates it by the end of each round.
  Scheduler(ParseContext& context, ParseState& state, ThreadStates& threads,
            const SchedulerOptions& options);

  // Parses for about `seconds`, or until the inputs end, an input fails or a stop is requested. One
  // thread calls `prologue` while the others already parse. If this throws, `state` is invalid.
  void RunRound(Task& task, double seconds, const std::function<void()>& prologue);

  bool finished() const;
  // The first error in input order. After an error, only the inputs before it are still read.
  std::optional<InputError> first_error() const;
  // Returns whether an input that cannot be read again has been opened.
  bool began_pipe() const { return began_pipe_; }

 private:
  struct Slot {
    std::shared_ptr<InputReader> input;
    bool busy = false;  // Whether a thread is claiming from the input.
  };
  using Slots = std::list<Slot>;

  // Parses fragments until the round ends. Returns false if another thread has thrown.
  bool ParseFragments(ThreadState& thread) EXCLUDES(mutex_);
  // Finds or opens an input to claim from, and marks it busy. Returns nullopt when the round ends.
  std::optional<Slots::iterator> AcquireSlot() REQUIRES(mutex_);
  // Returns whether it fetched from the feed, in which case it released the mutex meanwhile.
  bool TryFetch(bool needs_inputs) REQUIRES(mutex_);
  bool CanClaimFrom(const Slot& slot) REQUIRES(mutex_);
  bool IsFinished() const REQUIRES(mutex_);
  // An input is no longer needed if it is beyond the first error or the feed's input limit.
  bool IsNeeded(uint64_t input) const REQUIRES(mutex_);
  size_t NeededOpenInputs() const REQUIRES(mutex_);
  // Returns the input to open next, if one is waiting and needed.
  std::optional<uint64_t> NextWaiting() const REQUIRES(mutex_);
  // Decompresses ahead for an open input, or else waits briefly. Releases the mutex meanwhile.
  void HelpOrWait() REQUIRES(mutex_);
  void RecordError(const InputError& error, const std::shared_ptr<InputReader>& input)
      EXCLUDES(mutex_);
  // Also warns if the temporary files are projected to exceed the free disk space.
  void AddChunk(Chunk chunk) EXCLUDES(mutex_);
  void SaveCursors() REQUIRES(mutex_);

  ParseContext& context_;
  ThreadStates& threads_;
  const SchedulerOptions options_;
  std::atomic<bool> began_pipe_ = false;
  Stopwatch round_;           // Set before a round's threads start.
  double round_seconds_ = 0;  // Set before a round's threads start.

  mutable Mutex mutex_;
  ConditionVariable changed_;
  std::atomic<uint64_t> changes_ = 0;  // Counts changes to the slots, for threads that spin.
  ParseState& state_ GUARDED_BY(mutex_);
  // Inputs that an earlier attempt began or that the feed supplied.
  std::list<InputCursor> waiting_ GUARDED_BY(mutex_);
  Slots open_ GUARDED_BY(mutex_);
  std::vector<std::shared_ptr<InputReader>> failed_ GUARDED_BY(mutex_);
  std::shared_ptr<InputReader> at_end_offset_ GUARDED_BY(mutex_);
  // Only one document at a time may accumulate a large statement. This is its parser and input.
  std::shared_ptr<const SpeculativeParser> large_parser_ GUARDED_BY(mutex_);
  uint64_t large_input_ GUARDED_BY(mutex_) = 0;
  std::optional<InputError> first_error_ GUARDED_BY(mutex_);
  uint64_t input_limit_ GUARDED_BY(mutex_) = UINT64_MAX;
  uint64_t round_steps_ GUARDED_BY(mutex_) = 0;
  bool fetching_ GUARDED_BY(mutex_) = false;
  bool aborted_ GUARDED_BY(mutex_) = false;
};

// Runs a Scheduler on the threads of one process, from `state` until all inputs are in chunks, an
// input fails or a stop is requested. Updates and journals `state` after each round. Returns the
// first error in input order, if any.
std::optional<InputError> ParseLocally(ParseContext& context, ParseState& state);

}  // namespace ingot::parse
