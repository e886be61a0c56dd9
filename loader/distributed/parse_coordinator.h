#pragma once

// The root's side of distributed parsing.

#include <deque>
#include <list>
#include <map>

#include "base/mutex.h"
#include "loader/distributed/split_tracker.h"
#include "loader/parse/input_reader.h"
#include "loader/parse/parse_state.h"

namespace ingot::parse {

// Assigns whole inputs to the processes, and then the splits of large files. It collects their
// output in the same ParseState that a single process would build. Thread-safe.
class ParseCoordinator {
 public:
  ParseCoordinator(ParseContext& context, ParseState& state);

  // Handles a request from the process `rank`. `failed` says that some process has thrown.
  ParseResponse Respond(size_t rank, ParseRequest request, bool failed);
  // Updates the ParseState and journals it. Returns false if nothing has changed.
  bool Record();

  // Returns the first error in input order, and copies the totals of all processes to the context.
  // Requires: no process is still parsing.
  std::optional<InputError> Finish();

 private:
  // Moves the files that are worth splitting from `waiting_` to `trackers_`.
  void PlanSplits() REQUIRES(mutex_);
  std::vector<InputCursor> AssignInputs(size_t rank, uint64_t input_limit) REQUIRES(mutex_);
  void AssignSplit(ParseResponse& response) REQUIRES(mutex_);
  // Adds `output` to the state. Each of `inputs` is complete unless `output` has a cursor for it.
  void Accept(const std::vector<uint64_t>& inputs, ParseOutput output) REQUIRES(mutex_);

  ParseContext& context_;
  const uint64_t threads_per_process_;

  Mutex mutex_;
  ParseState& state_ GUARDED_BY(mutex_);
  Task task_ GUARDED_BY(mutex_);  // Owns the files that were accepted since the last Record.
  bool changed_ GUARDED_BY(mutex_) = false;
  std::map<uint64_t, InputCursor> unfinished_ GUARDED_BY(mutex_);
  std::deque<uint64_t> waiting_ GUARDED_BY(mutex_);
  std::deque<uint64_t> pipes_ GUARDED_BY(mutex_);  // Only the root can read pipes.
  // For each rank, the assigned inputs that it has not yet reported as complete.
  std::vector<std::vector<uint64_t>> assigned_ GUARDED_BY(mutex_);
  std::vector<uint64_t> open_inputs_ GUARDED_BY(mutex_);  // A count for each rank.
  std::list<SplitTracker> trackers_ GUARDED_BY(mutex_);
  std::optional<RelayedInputError> error_ GUARDED_BY(mutex_);
  uint64_t bytes_ GUARDED_BY(mutex_) = 0;
  uint64_t statements_ GUARDED_BY(mutex_) = 0;
};

}  // namespace ingot::parse
