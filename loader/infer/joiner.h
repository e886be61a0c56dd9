#pragma once

// The join operator of inference, which finds all matches of a rule's premises among the facts.

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/pages.h"
#include "base/progress.h"
#include "loader/infer/fact_store.h"
#include "loader/infer/rules.h"
#include "sortmerge/packed_rows.h"

namespace ingot::infer {

struct Premise {
  const Atom* atom = nullptr;
  Age age = Age::kAny;
};

// The value of a slot in a match: the constant `id`, or if that is zero, the match's `column`.
struct Operand {
  Id id = 0;
  size_t column = 0;

  Id In(const Id* match) const { return id != 0 ? id : match[column]; }
};

// Describes a conjunctive query over the facts. A match assigns an id to each variable.
struct Join {
  // States that the only conclusion of a match is "left owl:sameAs right". If m terms match each of
  // n others, about m + n matches merge them into one class, and the joiner skips the rest.
  struct Equation {
    Slot left;
    Slot right;
    Id first_iri;  // Lower ids are literals and triple terms, which are never merged.
  };

  // Returns the operand of each slot. A match has one column for each slot that is not fixed.
  std::vector<Operand> Operands() const;
  size_t width() const;

  size_t rule_id = 0;             // Needed for Atom::skips_own_facts.
  std::vector<Id> fixed;          // The constant in each slot, or zero for a variable.
  std::vector<Premise> premises;  // In join order.
  std::span<const Inequality> constraints;
  // Whether the consumer reads each slot. Matches that differ only in other slots may be skipped.
  std::vector<bool> projected;
  std::vector<bool> seeded;  // Whether the seed matches bind each slot. Empty if there are none.
  std::optional<Equation> equation;
  size_t max_batch_size = kRowsPerBlock;  // The largest batch that the consumer receives.
};

// A batch of matches, stored as rows of Join::width ids.
struct Matches {
  Id* operator[](size_t i) const { return ids + i * width; }

  Id* ids = nullptr;
  size_t width = 0;
  size_t size = 0;
};

// Restricts a join to one of `count` equal ranges of the facts that its first premise matches.
struct Shard {
  uint64_t index = 0;
  uint64_t count = 1;
};

// A batched sort-merge join. For each premise, a batch of partial matches is sorted by the ids that
// they bind in it, and merged with each set of facts, with galloping search on both sides. So a few
// matches cost one seek each, and many cost one sequential pass. The first premise is read in the
// order that the second needs. Neither thread-safe nor re-entrant.
class Joiner {
 public:
  // Receives complete matches in batches, and may modify them.
  using Consumer = std::function<void(const Matches&)>;

  Joiner(FactStore& store, Progress& progress, uint64_t memory_bytes);
  ~Joiner();

  // Passes the matches of `join` to `consume`. Throws Interrupted if the job is asked to stop.
  void Run(const Join& join, Shard shard, const Consumer& consume);
  // Like the other overload, but finds only the matches that extend the partial matches `seeds`.
  void Run(const Join& join, const Matches& seeds, const Consumer& consume);

 private:
  struct Step;
  struct Batch;

  void Prepare(const Join& join, const Consumer& consume);
  void Finish();
  void Flush(size_t depth);
  RowSpan SortKeys(const Step& step, const Batch& batch);
  void MergeJoin(size_t depth, RowSpan keys, uint64_t predicate, CachedRows& rows);
  void JoinRange(size_t depth, RowSpan keys, CachedRows::Cursor& cursor, const Row& end);
  // Returns false if the remaining facts of the current key range are not needed.
  bool Extend(size_t depth, RowSpan keys, RowSpan facts);

  FactStore& store_;
  Progress& progress_;
  PageArray<Id> memory_;
  PackedRows packed_;
  Rows sorted_{kRowsPerBlock};

  std::vector<Step> steps_;
  std::vector<Batch> batches_;  // The input of each step, followed by that of the consumer.
  Shard shard_;
  const Consumer* consume_ = nullptr;
};

}  // namespace ingot::infer
