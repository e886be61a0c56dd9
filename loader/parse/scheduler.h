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

// A process's workers, whose memory is kept from round to round.
struct Crew {
  explicit Crew(const ParseContext& context) : workers(context.budget.workers) {}

  ChunkBuilder::Output output;
  std::vector<std::unique_ptr<ParseWorker>> workers;
};

// Keeps every worker supplied with pieces, of the earliest inputs that have one free. It works in
// rounds: each ends with all chunks spilled, which makes it a task that the journal can hold.
class Scheduler {
 public:
  struct Supplies {
    std::vector<InputCursor> inputs;
    uint64_t wanted_inputs = 0;  // Those from this one on are to be left as they are.
  };
  // Is asked for `more` inputs, or only for the news.
  using Supplier = std::function<Supplies(bool more, uint64_t open_inputs)>;

  // Goes on from `state`, and keeps that up to date between rounds.
  Scheduler(ParseContext& context, ParseState& state, Crew& crew);

  // For one rank among several, before the first round. It either gets its inputs as it goes,
  void TakeInputsFrom(Supplier supplier) { supplier_ = std::move(supplier); }
  // or reads a slice of the one plain file that `state` has a cursor for.
  void EndTextAt(uint64_t offset) { slice_end_ = offset; }

  // Parses for about `seconds`, or until the inputs end, one fails or a stop is requested. One
  // worker calls `first` before it joins the others. If this throws, `state` is not to be used.
  void RunRound(Task& task, double seconds, const std::function<void()>& first);

  bool finished() const;
  // The first failure in the order of the input. Once it is set, only the inputs before it go on.
  const std::optional<InputFailure>& failure() const { return failure_; }
  // Whether so many chunks were made that their records would not fit the memory. It ends a round.
  bool has_too_many_chunks() const { return state_.chunks.size() > max_chunks_; }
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
  // Returns whether it asked the supplier, and so let go of the lock.
  bool Resupply(bool more, std::unique_lock<std::mutex>& lock);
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
  Crew& crew_;
  const uint64_t max_chunks_;
  Supplier supplier_;
  std::optional<uint64_t> slice_end_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<uint64_t> changes_ = 0;
  std::list<InputCursor> waiting_;  // Begun by an earlier attempt.
  Slots open_;
  std::vector<std::shared_ptr<OpenInput>> failed_;
  std::shared_ptr<const TextChain> large_;  // The one document that may grow a large text.
  uint64_t large_input_ = 0;
  std::optional<InputFailure> failure_;
  Stopwatch round_;
  double round_seconds_ = 0;
  uint64_t round_steps_ = 0;
  bool broken_ = false;
  bool began_pipe_ = false;

  std::shared_ptr<OpenInput> sliced_;  // Once it has reached the end of its slice.
  uint64_t wanted_inputs_ = UINT64_MAX;
  uint64_t refused_with_ = UINT64_MAX;  // How many inputs were open when the supplier gave none.
  Stopwatch since_news_;
  bool asking_ = false;
};

}  // namespace ingot
