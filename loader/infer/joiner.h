#pragma once

// Matches premises with the facts.

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/pages.h"
#include "base/progress.h"
#include "loader/infer/rules.h"
#include "loader/infer/store.h"
#include "sortmerge/packed_rows.h"

namespace ingot::infer {

struct Premise {
  const Atom* atom = nullptr;
  Age age = Age::kAny;
};

// What a slot stands for in a match: a fixed id, or a column.
struct Operand {
  Id id = 0;
  size_t column = 0;

  Id In(const Id* match) const { return id != 0 ? id : match[column]; }
};

struct Join {
  // All that comes of a match is that two names are the same. Where each of many names meets each
  // of many others, a few of those matches join them all, and the rest are left out.
  struct Equation {
    Slot left;
    Slot right;
    Id first_name;  // Lower ids are never joined.
  };

  // By slot. A match has a column for each slot that is not fixed.
  std::vector<Operand> Operands() const;
  size_t width() const;

  size_t source = 0;              // For Atom::skips_own.
  std::vector<Id> fixed;          // By slot. Zero for a variable.
  std::vector<Premise> premises;  // In the order of joining.
  std::span<const Inequality> constraints;
  std::vector<bool> wanted;  // By slot. Of matches that differ only in others, some are left out.
  std::vector<bool> seeded;  // By slot: whether the seeds have it. May be empty.
  std::optional<Equation> equation;
  size_t matches_at_once = kRowsPerBlock;
};

// Rows of Join::width ids.
struct Matches {
  Id* operator[](size_t i) const { return ids + i * width; }

  Id* ids = nullptr;
  size_t width = 0;
  size_t size = 0;
};

// One of `count` equal parts of the facts that the first premise matches.
struct Share {
  uint64_t index = 0;
  uint64_t count = 1;
};

// Each premise sorts a batch of partial matches by the ids that they give it, and merges that with
// each level, skipping ahead on either side. So a few matches cost a seek each, and many one pass.
// The first premise is read in the order that the second needs. Not thread-safe or re-entrant.
class Joiner {
 public:
  // May change the matches.
  using Take = std::function<void(const Matches&)>;

  Joiner(Store& store, Progress& progress, uint64_t memory_bytes);
  ~Joiner();

  // Both throw Interrupted when asked to stop.
  void Run(const Join& join, Share share, const Take& take);
  // Extends `seeds`.
  void Run(const Join& join, const Matches& seeds, const Take& take);

 private:
  struct Step;
  struct Batch;

  void Prepare(const Join& join, const Take& take);
  void Finish();
  void Flush(size_t depth);
  RowSpan SortKeys(const Step& step, const Batch& batch);
  void Sweep(size_t depth, RowSpan keys, uint64_t predicate, CachedRows& rows);
  void JoinRange(size_t depth, RowSpan keys, CachedRows::Cursor& cursor, const Row& end);
  // False once nothing more is needed of this range.
  bool Extend(size_t depth, RowSpan keys, RowSpan facts);

  Store& store_;
  Progress& progress_;
  PageArray<Id> memory_;
  PackedRows packed_;
  Rows sorted_{kRowsPerBlock};

  std::vector<Step> steps_;
  std::vector<Batch> batches_;  // What waits for each step, and last for `take_`.
  Share share_;
  const Take* take_ = nullptr;
};

}  // namespace ingot::infer
