#pragma once

// Follows property paths through a partition.
//
// Each term of the image has one *value*: itself if the summary keeps it, else its node, else one
// value for all the rest. A kept term also has the edges of its node. So every match on the image
// is a match on the values.

#include <vector>

#include "tools/analysis/summary/pattern.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

using ValueSet = std::vector<bool>;

struct Step {
  Vertex predicate;
  bool inverse;

  auto operator<=>(const Step&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The sequences of predicates that a path can take.
struct Unfolding {
  std::vector<std::vector<Step>> sequences;  // Short ones first.
  bool complete = true;
};

// Thrown when a check has taken Walker::kMaxEffort steps.
struct TooHard {};

// Not thread-safe.
class Walker {
 public:
  static constexpr uint64_t kMaxEffort = 200'000'000;

  Walker(const Summary& partition, Budget& budget, Progress& progress);

  size_t values() const { return values_; }
  // What `slot` may be before any pattern is looked at.
  ValueSet CandidatesFor(const Slot& slot) const;
  // Keeps the values that `path` leads from and to. They may be the same set.
  void Narrow(ValueSet& from, const Path& path, ValueSet& to);
  Unfolding Unfold(const ValueSet& from, const Path& path, const ValueSet& to, uint64_t limit);
  // Throws TooHard, and Interrupted.
  void Spend(uint64_t effort);

 private:
  struct Automaton;
  struct Move;
  // A state of an automaton and a value, as state * values() + value.
  using Position = uint64_t;

  // For each position, in steps.
  struct Distances {
    static constexpr uint32_t kNever = ~uint32_t{0};

    Loan loan;
    std::vector<uint32_t> steps;

    bool Has(Position position) const { return steps[position] != kNever; }
  };

  Distances Explore(const Automaton& automaton, const ValueSet& start, bool backwards);
  template <class Take>
  void Follow(Vertex value, const Move& move, bool backwards, Take take);
  void Close(const Automaton& automaton, const Distances& live, std::vector<Position>& positions);

  const Summary& summary_;
  Budget& budget_;
  Progress& progress_;
  size_t values_;
  std::vector<Edge> reversed_;                 // With subject and object swapped, sorted.
  std::vector<std::vector<Vertex>> terms_in_;  // For each node.
  uint64_t effort_ = 0;
};

}  // namespace ingot::analysis
