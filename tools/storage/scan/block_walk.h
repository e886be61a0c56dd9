#pragma once

// Reads all blocks of a table in parallel, and goes on past those that are damaged.

#include <functional>
#include <vector>

#include "base/job.h"
#include "base/table/block_cursor.h"
#include "tools/storage/scan/flaw.h"

namespace ingot {

// The items of a table from ordinal `begin` up to `end`.
struct ItemRange {
  uint64_t begin = 0;
  uint64_t end = 0;
};

// What is wrong with a table.
struct TableFlaws {
  static constexpr size_t kMaxListed = 10;

  std::vector<Flaw> listed;  // The first few.
  uint64_t count = 0;
  std::vector<ItemRange> unusable;  // In order. Their blocks can't be read, or break a rule.

  void Add(Flaw flaw);
  void AddUnusable(ItemRange range);
  void Append(const TableFlaws& later);
  // The rest of a table with so many `items`.
  std::vector<ItemRange> Usable(uint64_t items) const;
};

// Checks one block after another. Not thread-safe.
class BlockChecker {
 public:
  virtual ~BlockChecker() = default;

  // Checks the block that `blocks` stands on, and that it follows the block that was last checked.
  // Returns its first and last key, cut to kMaxKeyBytes. Throws DamageError.
  virtual std::pair<std::string, std::string> Check(BlockCursor& blocks) = 0;
  // Drops what it has counted so far.
  virtual void Reset() = 0;
};

// How many tasks WalkBlocks should get.
size_t WalkTasks(Job& job, const TableReader& table);

// Runs `tasks`, each on its share of the blocks. `with_checker(task, walk)` must call `walk` with a
// new checker, which holds at most `checker_bytes`. Also checks that the directory leads to each
// block by its keys, and the table's size in the manifest. Advances the progress by those bytes.
TableFlaws WalkBlocks(
    Job& job, const TableReader& table, size_t tasks, uint64_t checker_bytes,
    const std::function<void(size_t, const std::function<void(BlockChecker&)>&)>& with_checker);

}  // namespace ingot
