#pragma once

// Evaluates property paths on a quotient summary, by searching the product of the summary and the
// path's automaton.
//
// Each term of the image maps to one *value*: the term itself if the summary retains it, otherwise
// its node, otherwise one value for all remaining terms. A retained term also has the edges of its
// node. Therefore every match on the image maps to a match on the values.

#include <vector>

#include "base/error.h"
#include "tools/analysis/summary/pattern.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

// A bitmap indexed by value.
using ValueSet = std::vector<bool>;

struct Step {
  Vertex predicate;
  bool inverse;

  auto operator<=>(const Step&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The predicate sequences that a path can match.
struct Unfolding {
  std::vector<std::vector<Step>> sequences;  // By ascending length.
  bool complete = true;
};

// Thrown when a check exceeds PathEvaluator::kMaxWork.
class WorkLimitError : public Error {
 public:
  WorkLimitError() : Error("the query check exceeded its work limit") {}
};

// Narrows and unfolds paths, with a limit on the total work. Not thread-safe.
class PathEvaluator {
 public:
  static constexpr uint64_t kMaxWork = 200'000'000;

  PathEvaluator(const Summary& quotient, MemoryAccount& memory, Progress& progress);

  size_t values() const { return values_; }
  // Returns the values that `slot` may have before any pattern is applied.
  ValueSet CandidatesFor(const Slot& slot) const;
  // Removes the values that `path` does not connect. `from` and `to` may be the same object.
  void Narrow(ValueSet& from, const Path& path, ValueSet& to);
  // Returns the shortest `limit` sequences by which `path` leads from `from` to `to`.
  Unfolding Unfold(const ValueSet& from, const Path& path, const ValueSet& to, uint64_t limit);
  // Counts `work` against kMaxWork. Throws WorkLimitError and Interrupted.
  void Charge(uint64_t work);

 private:
  struct Automaton;
  struct Transition;
  // An automaton state and a value, encoded as state * values() + value.
  using Position = uint64_t;

  // The number of steps that it takes to reach each position.
  struct Distances {
    static constexpr uint32_t kUnreachable = ~uint32_t{0};

    MemoryReservation reservation;
    std::vector<uint32_t> steps;

    bool Has(Position position) const { return steps[position] != kUnreachable; }
  };

  Distances Search(const Automaton& automaton, const ValueSet& start, bool backwards);
  template <class Visit>
  void Follow(Vertex value, const Transition& transition, bool backwards, Visit visit);
  void AddEpsilonClosure(const Automaton& automaton, const Distances& live,
                         std::vector<Position>& positions);

  const Summary& summary_;
  MemoryAccount& memory_;
  Progress& progress_;
  size_t values_;
  std::vector<Edge> reversed_;                 // The edges with subject and object swapped, sorted.
  std::vector<std::vector<Vertex>> terms_in_;  // The retained terms that belong to each node.
  uint64_t work_ = 0;
};

}  // namespace ingot::analysis
