#include "tools/storage/scan/block_walk.h"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "runtime/ops/task_ranges.h"

namespace ingot {
namespace {

constexpr size_t kReadAhead = 128 * kKiB;
constexpr uint64_t kMinTaskBytes = 256 * kKiB;
constexpr size_t kTasksPerThread = 8;

// What went wrong in `action`, if it met damage.
template <class Action>
std::optional<Flaw> Attempt(Action action) {
  try {
    action();
    return std::nullopt;
  } catch (const DamageError& error) {
    const size_t place = std::strlen(DamageError(error.path(), error.offset(), "").what());
    return Flaw{error.path(), error.offset(), error.what() + place};
  } catch (const FileError& error) {
    if (error.code() != EIO) throw;
    return Flaw{error.path(), 0, "the disk can't read it"};
  }
}

class Walker {
 public:
  Walker(Progress& progress, const TableReader& table, BlockChecker& checker)
      : progress_(progress),
        table_(table),
        checker_(checker),
        blocks_(table, kReadAhead),
        seeker_(table, 0) {}

  // The blocks that start at an ordinal from `at` up to `end`.
  void Walk(uint64_t at, uint64_t end) {
    if (at > 0) at = PassBlockOf(at - 1);
    while (at < end) {
      progress_.ThrowIfStopRequested();
      std::optional<Flaw> flaw = Attempt([&] { blocks_.SeekOrdinal(at); });
      const uint64_t next = flaw ? EndOfDamage(at, *flaw) : at + blocks_.entry().items;
      if (!flaw) flaw = Attempt([&] { CheckBlock(); });
      if (flaw) {
        flaws_.Add(std::move(*flaw));
        flaws_.AddUnusable({at, next});
      }
      at = next;
    }
  }

  const TableFlaws& flaws() const { return flaws_; }
  uint64_t block_bytes() const { return block_bytes_; }

 private:
  // That block belongs to an earlier task, but the checker must see what the next one follows.
  uint64_t PassBlockOf(uint64_t ordinal) {
    const std::optional<Flaw> flaw = Attempt([&] { blocks_.SeekOrdinal(ordinal); });
    if (flaw) return EndOfDamage(ordinal, *flaw);
    Attempt([&] { checker_.Check(blocks_); });
    checker_.Reset();
    return blocks_.start() + blocks_.entry().items;
  }

  // The first item after `low` that is not under the directory page with this flaw.
  uint64_t EndOfDamage(uint64_t low, const Flaw& flaw) {
    uint64_t high = table_.start(table_.PartOf(low) + 1);
    while (high - low > 1) {
      const uint64_t middle = low + (high - low) / 2;
      const std::optional<Flaw> there = Attempt([&] { seeker_.SeekOrdinal(middle); });
      (there && there->offset == flaw.offset ? low : high) = middle;
    }
    return high;
  }

  void CheckBlock() {
    block_bytes_ += blocks_.entry().ref.bytes;
    progress_.Advance(blocks_.entry().ref.bytes);
    const auto [first, last] = checker_.Check(blocks_);
    if (first != blocks_.entry().key || !LeadsHere(first) || !LeadsHere(last)) {
      blocks_.ThrowDamaged("the directory does not lead to the block there by its keys");
    }
  }

  bool LeadsHere(const std::string& key) {
    // A damaged page on the way is reported with the blocks below it.
    if (Attempt([&] { seeker_.SeekKey(key + '\0'); })) return true;
    // A search for a key that was cut starts early, and goes on from there.
    return key.size() < kMaxKeyBytes ? seeker_.start() == blocks_.start()
                                     : seeker_.start() <= blocks_.start();
  }

  Progress& progress_;
  const TableReader& table_;
  BlockChecker& checker_;
  BlockCursor blocks_;
  BlockCursor seeker_;
  TableFlaws flaws_;
  uint64_t block_bytes_ = 0;
};

}  // namespace

void TableFlaws::Add(Flaw flaw) {
  ++count;
  if (listed.size() < kMaxListed) listed.push_back(std::move(flaw));
}

void TableFlaws::AddUnusable(ItemRange range) {
  if (!unusable.empty() && unusable.back().end >= range.begin) {
    unusable.back().end = std::max(unusable.back().end, range.end);
  } else {
    unusable.push_back(range);
  }
}

void TableFlaws::Append(const TableFlaws& later) {
  for (const Flaw& flaw : later.listed) Add(flaw);
  count += later.count - later.listed.size();
  for (const ItemRange& range : later.unusable) AddUnusable(range);
}

std::vector<ItemRange> TableFlaws::Usable(uint64_t items) const {
  std::vector<ItemRange> usable;
  uint64_t at = 0;
  for (const ItemRange& range : unusable) {
    if (at < range.begin) usable.push_back({at, range.begin});
    at = range.end;
  }
  if (at < items) usable.push_back({at, items});
  return usable;
}

size_t WalkTasks(Job& job, const TableReader& table) {
  return std::clamp<uint64_t>(table.table().bytes() / kMinTaskBytes, 1,
                              job.threads().count() * kTasksPerThread);
}

TableFlaws WalkBlocks(
    Job& job, const TableReader& table, size_t tasks, uint64_t checker_bytes,
    const std::function<void(size_t, const std::function<void(BlockChecker&)>&)>& with_checker) {
  std::vector<TableFlaws> found(tasks);
  std::atomic<uint64_t> block_bytes = 0;
  job.threads().ForEach(tasks, job.WorkersFor(kMiB + checker_bytes), [&](size_t task, size_t) {
    with_checker(task, [&](BlockChecker& checker) {
      Walker walker(job.progress(), table, checker);
      walker.Walk(RangeStart(0, table.items(), task, tasks),
                  RangeStart(0, table.items(), task + 1, tasks));
      found[task] = walker.flaws();
      block_bytes += walker.block_bytes();
    });
  });
  TableFlaws flaws;
  for (const TableFlaws& some : found) flaws.Append(some);
  if (flaws.count == 0 && table.items() > 0 && block_bytes != table.table().block_bytes) {
    flaws.Add({table.table().parts[0].path, 0, "the manifest has another size for its table"});
  }
  return flaws;
}

}  // namespace ingot
