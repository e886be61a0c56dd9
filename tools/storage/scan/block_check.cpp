#include "tools/storage/scan/block_check.h"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "runtime/ops/task_ranges.h"

namespace ingot {
namespace {

constexpr size_t kReadAhead = 128 * kKiB;
constexpr uint64_t kMinTaskBytes = 256 * kKiB;
constexpr size_t kTasksPerThread = 8;

// Runs `action`, and returns the damage that it encountered, if any.
template <class Action>
std::optional<ImageDamage> CatchDamage(Action action) {
  try {
    action();
    return std::nullopt;
  } catch (const DamageError& error) {
    const size_t prefix = std::strlen(DamageError(error.path(), error.offset(), "").what());
    return ImageDamage{error.path(), error.offset(), error.what() + prefix};
  } catch (const FileError& error) {
    if (error.code() != EIO) throw;
    return ImageDamage{error.path(), 0, "the file is unreadable"};
  }
}

class BlockRangeChecker {
 public:
  BlockRangeChecker(Progress& progress, const TableReader& table, BlockChecker& checker)
      : progress_(progress),
        table_(table),
        checker_(checker),
        blocks_(table, kReadAhead),
        seeker_(table, 0) {}

  // Checks the blocks whose first ordinal is at least `at` and less than `end`.
  void Check(uint64_t at, uint64_t end) {
    if (at > 0) at = SkipBlockOf(at - 1);
    while (at < end) {
      progress_.ThrowIfStopRequested();
      std::optional<ImageDamage> damage = CatchDamage([&] { blocks_.SeekOrdinal(at); });
      const uint64_t next = damage ? EndOfDamage(at, *damage) : at + blocks_.entry().items;
      if (!damage) damage = CatchDamage([&] { CheckBlock(); });
      if (damage) {
        damage_.Add(std::move(*damage));
        damage_.AddUnusable({at, next});
      }
      at = next;
    }
  }

  const TableDamage& damage() const { return damage_; }
  uint64_t block_bytes() const { return block_bytes_; }

 private:
  // Returns the end of the block with `ordinal`. That block belongs to an earlier task, but the
  // checker needs it to verify the order of the next one.
  uint64_t SkipBlockOf(uint64_t ordinal) {
    const std::optional<ImageDamage> damage = CatchDamage([&] { blocks_.SeekOrdinal(ordinal); });
    if (damage) return EndOfDamage(ordinal, *damage);
    CatchDamage([&] { checker_.Check(blocks_); });
    checker_.Reset();
    return blocks_.start() + blocks_.entry().items;
  }

  // Returns the first ordinal after `low` that is not below the directory page with this `damage`.
  uint64_t EndOfDamage(uint64_t low, const ImageDamage& damage) {
    uint64_t high = table_.start(table_.PartOf(low) + 1);
    while (high - low > 1) {
      const uint64_t middle = low + (high - low) / 2;
      const std::optional<ImageDamage> there = CatchDamage([&] { seeker_.SeekOrdinal(middle); });
      (there && there->offset == damage.offset ? low : high) = middle;
    }
    return high;
  }

  void CheckBlock() {
    block_bytes_ += blocks_.entry().ref.bytes;
    progress_.Advance(blocks_.entry().ref.bytes);
    const auto [first, last] = checker_.Check(blocks_);
    if (first != blocks_.entry().key || !DirectoryFindsBlock(first) || !DirectoryFindsBlock(last)) {
      blocks_.ThrowDamaged("the directory does not locate this block by its keys");
    }
  }

  bool DirectoryFindsBlock(const std::string& key) {
    // A damaged page on the search path is reported with the blocks below it.
    if (CatchDamage([&] { seeker_.SeekKey(key + '\0'); })) return true;
    // A search for a truncated key may start at an earlier block and scan forward from there.
    return key.size() < kMaxKeyBytes ? seeker_.start() == blocks_.start()
                                     : seeker_.start() <= blocks_.start();
  }

  Progress& progress_;
  const TableReader& table_;
  BlockChecker& checker_;
  BlockCursor blocks_;
  BlockCursor seeker_;
  TableDamage damage_;
  uint64_t block_bytes_ = 0;
};

}  // namespace

void TableDamage::Add(ImageDamage damage) {
  ++count;
  if (examples.size() < kMaxExamples) examples.push_back(std::move(damage));
}

void TableDamage::AddUnusable(OrdinalRange range) {
  if (!unusable.empty() && unusable.back().end >= range.begin) {
    unusable.back().end = std::max(unusable.back().end, range.end);
  } else {
    unusable.push_back(range);
  }
}

std::vector<OrdinalRange> TableDamage::Usable(uint64_t items) const {
  std::vector<OrdinalRange> usable;
  uint64_t at = 0;
  for (const OrdinalRange& range : unusable) {
    if (at < range.begin) usable.push_back({at, range.begin});
    at = range.end;
  }
  if (at < items) usable.push_back({at, items});
  return usable;
}

size_t CheckTaskCount(Job& job, const TableReader& table) {
  return std::clamp<uint64_t>(table.table().bytes() / kMinTaskBytes, 1,
                              job.threads().count() * kTasksPerThread);
}

TableDamage CheckBlocks(
    Job& job, const TableReader& table, size_t tasks, uint64_t checker_bytes,
    const std::function<void(size_t, const std::function<void(BlockChecker&)>&)>& with_checker) {
  std::vector<TableDamage> found(tasks);
  std::atomic<uint64_t> block_bytes = 0;
  job.threads().ForEach(tasks, job.WorkersFor(kMiB + checker_bytes), [&](size_t task, size_t) {
    with_checker(task, [&](BlockChecker& checker) {
      BlockRangeChecker range_checker(job.progress(), table, checker);
      range_checker.Check(RangeStart(0, table.items(), task, tasks),
                          RangeStart(0, table.items(), task + 1, tasks));
      found[task] = range_checker.damage();
      block_bytes += range_checker.block_bytes();
    });
  });
  TableDamage damage;
  for (const TableDamage& partial : found) {
    for (const ImageDamage& example : partial.examples) damage.Add(example);
    damage.count += partial.count - partial.examples.size();
    for (const OrdinalRange& range : partial.unusable) damage.AddUnusable(range);
  }
  if (damage.count == 0 && table.items() > 0 && block_bytes != table.table().block_bytes) {
    damage.Add({table.table().parts[0].path, 0, "the table's size differs from the manifest"});
  }
  return damage;
}

}  // namespace ingot
