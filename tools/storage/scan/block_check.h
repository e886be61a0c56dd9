#pragma once

// Checks all blocks of a table in parallel, and continues after damaged ones.

#include <functional>
#include <vector>

#include "base/job.h"
#include "base/table/block_cursor.h"
#include "tools/storage/scan/image_damage.h"

namespace ingot {

// The items of a table whose ordinals are at least `begin` and less than `end`.
struct OrdinalRange {
  uint64_t begin = 0;
  uint64_t end = 0;
};

// The damage found in the content of one table.
struct TableDamage {
  static constexpr size_t kMaxExamples = 10;

  std::vector<ImageDamage> examples;  // The first few of the `count` findings.
  uint64_t count = 0;
  // The items whose blocks are unreadable or violate an invariant, in ascending order.
  std::vector<OrdinalRange> unusable;

  void Add(ImageDamage damage);
  void AddUnusable(OrdinalRange range);
  // Returns the complement of `unusable` in a table with this many `items`.
  std::vector<OrdinalRange> Usable(uint64_t items) const;
};

// Checks the content of consecutive blocks. Not thread-safe.
class BlockChecker {
 public:
  virtual ~BlockChecker() = default;

  // Checks the current block of `blocks`, and that its items follow those of the previous block.
  // Returns its first and last key, truncated to kMaxKeyBytes. Throws DamageError.
  virtual std::pair<std::string, std::string> Check(BlockCursor& blocks) = 0;
  // Clears the totals accumulated so far, but remembers the previous block.
  virtual void Reset() = 0;
};

// Returns a suitable value for the `tasks` argument of CheckBlocks.
size_t CheckTaskCount(Job& job, const TableReader& table);

// Divides the blocks among `tasks`. `with_checker(task, run)` must call `run` with a new
// checker that uses at most `checker_bytes`. Also checks that a directory search finds each block
// by its keys, and that the manifest has the table's size. Advances the progress by the bytes read.
TableDamage CheckBlocks(
    Job& job, const TableReader& table, size_t tasks, uint64_t checker_bytes,
    const std::function<void(size_t, const std::function<void(BlockChecker&)>&)>& with_checker);

}  // namespace ingot
