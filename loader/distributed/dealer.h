#pragma once

#include <deque>
#include <list>
#include <map>
#include <mutex>

#include "loader/distributed/sliced_file.h"
#include "loader/parse/parse_state.h"

namespace ingot {

// Rank 0's side of parsing on several ranks. It hands out whole inputs, then the slices of large
// files, and keeps the same ParseState as one process would. Thread-safe.
class Dealer {
 public:
  Dealer(ParseContext& context, ParseState& state);

  // `failed` is as in CollectiveWork.
  ParseAnswer Answer(size_t rank, ParseRequest request, bool failed);
  // Brings the state up to date and records it. False if nothing has changed.
  bool Record();

  // Once no rank is parsing any more.
  const std::optional<InputFault>& first_fault() const { return fault_; }
  uint64_t bytes() const { return bytes_; }
  uint64_t statements() const { return statements_; }

 private:
  // Takes the files that are worth slicing out of `waiting_`.
  void PlanSlices();
  std::vector<InputCursor> DealInputs(size_t rank, uint64_t wanted_inputs);
  void DealSlice(ParseAnswer& answer);
  // `inputs` are those that `yield` accounts for.
  void Accept(const std::vector<uint64_t>& inputs, Yield yield);

  ParseContext& context_;
  ParseState& state_;
  const uint64_t threads_per_rank_;

  std::mutex mutex_;
  Task task_;  // Holds the files accepted since the last Record.
  bool changed_ = false;
  std::map<uint64_t, InputCursor> unfinished_;
  std::deque<uint64_t> waiting_;
  std::deque<uint64_t> pipes_;                // Only rank 0 can read them.
  std::vector<std::vector<uint64_t>> dealt_;  // To each rank, and unfinished when it last said.
  std::vector<uint64_t> open_inputs_;         // Of each rank.
  std::list<SlicedFile> sliced_;
  std::optional<InputFault> fault_;
  uint64_t bytes_ = 0;
  uint64_t statements_ = 0;
};

}  // namespace ingot
