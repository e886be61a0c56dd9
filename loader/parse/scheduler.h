#pragma once

#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "loader/parse/open_input.h"
#include "loader/parse/parse_state.h"

namespace ingot {

// Keeps every worker supplied with pieces, of the earliest inputs that have one free. It works in
// rounds: each ends with all chunks spilled, which makes it a task that the journal can hold.
class Scheduler {
 public:
  // Goes on from `state`, and keeps that up to date between rounds.
  Scheduler(ParseContext& context, ParseState& state);

  // Parses for about `seconds`, or until the inputs end, one fails or a stop is requested. One
  // worker calls `first` before it joins the others. If this throws, `state` is not to be used.
  void RunRound(Task& task, double seconds, const std::function<void()>& first);

  bool finished() const;
  // The first failure in the order of the input. Once it is set, only the inputs before it go on.
  const std::optional<InputFailure>& failure() const { return failure_; }
  // Whether an input that can't be read again was begun.
  bool began_pipe() const { return began_pipe_; }

 private:
  struct Slot {
    std::shared_ptr<OpenInput> input;
    bool busy = false;
  };
  using Slots = std::list<Slot>;

  void Work(ParseWorker& worker);
  // An input to take from, marked as busy. Empty when the round is over.
  std::optional<Slots::iterator> Choose(std::unique_lock<std::mutex>& lock);
  bool MayTake(const Slot& slot);
  bool Wanted(uint64_t input) const;
  size_t WantedOpenInputs() const;
  // The input to open next, if one is waiting and wanted.
  std::optional<uint64_t> NextWaiting() const;
  void HelpOrWait(std::unique_lock<std::mutex>& lock);
  void NoteFailure(const InputFailure& failure, const std::shared_ptr<OpenInput>& input);
  void TakeChunk(Chunk chunk);
  void SaveCursors();

  ParseContext& context_;
  ParseState& state_;
  ChunkBuilder::Output output_;
  std::vector<std::unique_ptr<ParseWorker>> workers_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<uint64_t> changes_ = 0;
  std::list<InputCursor> waiting_;  // Begun by an earlier attempt.
  Slots open_;
  std::vector<std::shared_ptr<OpenInput>> failed_;
  std::shared_ptr<const TextChain> large_;  // The one document that may grow a large text.
  std::optional<InputFailure> failure_;
  Stopwatch round_;
  double round_seconds_ = 0;
  uint64_t round_steps_ = 0;
  bool broken_ = false;
  bool began_pipe_ = false;
  bool warned_of_space_ = false;
};

}  // namespace ingot
