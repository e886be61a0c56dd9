#include "tools/analysis/scan/category_map.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/machine.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/task_ranges.h"
#include "sortmerge/row_spiller.h"
#include "tools/analysis/scan/key_table.h"

namespace ingot::analysis {
namespace {

// This many tasks balance the load. More would cost one extra seek per predicate for each range.
constexpr size_t kTasksPerThread = 8;
// Beyond this size, longer runs cost more to sort than they save in the merge.
constexpr uint64_t kMaxSpillerBytes = 128 * kMiB;

// Leaves most of the memory for the results and, if there are several partitions, for sorting.
uint64_t PartitionTerms(uint64_t terms, const MemoryAccount& memory, const ScanTuning& tuning) {
  const uint64_t capacity = memory.available() / sizeof(Category);
  return std::max<uint64_t>(
      std::min(terms <= capacity / 2 ? terms : capacity / 4, tuning.max_partition_terms), 1);
}

}  // namespace

CategoryMap::CategoryMap(Job& job, const TripleSet& triples, MemoryAccount& memory,
                         const ScanTuning& tuning)
    : job_(job),
      triples_(triples),
      memory_(memory),
      tuning_(tuning),
      terms_(triples.image().manifest().terms()),
      partition_terms_(PartitionTerms(terms_, memory, tuning)),
      partitions_((terms_ + partition_terms_ - 1) / partition_terms_),
      reservation_(&memory, partition_terms_ * sizeof(Category)) {}

CategoryRange CategoryMap::PartitionAt(size_t number) const {
  const Id first = 1 + number * partition_terms_;
  return {first, std::min(first + partition_terms_, terms_ + 1), categories_.data(), 0};
}

size_t CategoryMap::TasksFor(uint64_t items) const {
  return std::clamp<uint64_t>(items / tuning_.work.min_task_items, 1,
                              job_.threads().count() * kTasksPerThread);
}

std::vector<CategoryRange> CategoryMap::SplitIntoRanges(const CategoryRange& partition) const {
  // A term costs about as much work as four statements.
  const uint64_t terms = partition.end - partition.first;
  const size_t count = std::min<uint64_t>(TasksFor(4 * terms), terms);
  std::vector<CategoryRange> id_ranges;
  id_ranges.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    const Id first = RangeStart(partition.first, partition.end, i, count);
    id_ranges.push_back(
        {first, RangeStart(partition.first, partition.end, i + 1, count), &partition[first], 0});
  }
  return id_ranges;
}

void CategoryMap::Fill(const std::function<void(const CategoryRange&)>& fill, size_t workers,
                       bool retain) {
  if (partitions_ > 1 && retain) workspace_ = std::make_unique<Workspace>(job_, tuning_.work);
  job_.progress().BeginPhase("classify", terms_);
  categories_ = PageArray<Category>(partition_terms_);
  for (size_t partition = 0; partition < partitions_; ++partition) {
    std::vector<CategoryRange> id_ranges = SplitIntoRanges(PartitionAt(partition));
    job_.threads().ForEach(id_ranges.size(), workers, [&](size_t index, size_t worker) {
      CategoryRange& id_range = id_ranges[index];
      id_range.worker = worker;
      std::fill_n(id_range.categories, id_range.end - id_range.first, 0);
      fill(id_range);
      job_.progress().Advance(id_range.end - id_range.first);
    });
    if (workspace_) StorePartition(id_ranges, partition);
  }
}

void CategoryMap::StorePartition(const std::vector<CategoryRange>& id_ranges, size_t partition) {
  const Stage stage{.name = fmt::format("categories/{}", partition), .tasks = id_ranges.size()};
  stored_.Append(Concatenate(workspace_->stages().Run<Table>(stage, [&](size_t index, Task& task) {
    const CategoryRange& id_range = id_ranges[index];
    RowWriter writer(task.new_file());
    Rows rows(kRowsPerBlock);
    for (Id id = id_range.first; id < id_range.end; ++id) {
      if (id == id_range.first || id_range[id] != id_range[id - 1]) rows.Add({id, id_range[id]});
      if (rows.full() || id + 1 == id_range.end) {
        writer.Add(rows.span());
        rows.Resize(0);
      }
    }
    return std::move(writer).Finish();
  })));
}

CategoryRange CategoryMap::LoadPartition(size_t partition) {
  if (partitions_ == 1) return PartitionAt(partition);
  if (categories_.data() == nullptr) categories_ = PageArray<Category>(partition_terms_);
  const TableReader stored(job_.files(), stored_);
  const std::vector<CategoryRange> id_ranges = SplitIntoRanges(PartitionAt(partition));
  job_.threads().ForEach(id_ranges.size(), SIZE_MAX, [&](size_t index, size_t) {
    const CategoryRange& id_range = id_ranges[index];
    RowCursor cursor(stored);
    cursor.Seek({id_range.first});
    Category category = 0;
    for (Id id = id_range.first; id < id_range.end;) {
      const RowSpan rows = cursor.Next();
      for (size_t i = 0; i < rows.size && id < id_range.end; ++i) {
        for (const Id change = std::min(rows.column[0][i], id_range.end); id < change;) {
          id_range[id++] = category;
        }
        category = static_cast<Category>(rows.column[1][i]);
      }
      while (rows.empty() && id < id_range.end) id_range[id++] = category;
    }
  });
  return PartitionAt(partition);
}

void CategoryMap::PrepareScan(Side side) {
  if (partitions_ <= 1) return;
  // This side's values are the keys of the other index, so they can be scanned by partition there.
  const Side other = side == kBySubject ? kByObject : kBySubject;
  const TableReader& index = triples_.index(other);
  const size_t threads = job_.threads().count();
  const std::vector<PairRange> ranges = SplitRows(index, TasksFor(index.items()));
  const uint64_t spiller_bytes = std::min(memory_.available() * 3 / 4 / threads, kMaxSpillerBytes);
  std::vector<Table> runs;
  job_.progress().BeginPhase("sort", index.items());
  for (size_t number = 0; number < partitions_; ++number) {
    const CategoryRange partition = LoadPartition(number);
    std::atomic<size_t> next = 0;
    const auto spill = [&](size_t, Task& task) {
      RowSpiller spiller(task.new_file(), spiller_bytes);
      PairReader reader(triples_, other, job_.progress());
      for (size_t r = 0; (r = next++) < ranges.size();) {
        reader.ForEach({ranges[r].from, ranges[r].to, partition.first, partition.end},
                       [&](const PairBatch& pairs) {
                         for (size_t i = 0; i < pairs.size; ++i) {
                           const Id value = pairs.keys[i];
                           spiller.Add({pairs.predicate, pairs.values[i], partition[value],
                                        value << kStatusBits});
                         }
                         job_.progress().Advance(pairs.size, pairs.size);
                       });
      }
      return std::move(spiller).Finish();
    };
    const Stage stage{.name = fmt::format("join/{}/{}", int{side}, number), .tasks = threads};
    std::ranges::move(Flatten(workspace_->stages().Run<std::vector<Table>>(stage, spill)),
                      std::back_inserter(runs));
  }
  // The merge uses all of the job's memory, so the job must first account for the results so far.
  categories_ = {};
  if (const uint64_t result_bytes = memory_.used() - partition_terms_ * sizeof(Category);
      result_bytes > reserved_in_job_ + kMiB) {
    job_.ReserveMemory(result_bytes - reserved_in_job_, "This image");
    reserved_in_job_ = result_bytes;
  }
  joined_[side] =
      MergeDistinct(*workspace_, fmt::format("joined/{}", int{side}), "merge", std::move(runs));
  ReturnFreedMemory();
}

void CategoryMap::Scan(Side side, const std::string& phase, size_t workers,
                       const std::function<void(const CategorizedBatch&)>& visit) {
  Progress& progress = job_.progress();
  const bool joined = partitions_ > 1;
  const TableReader joined_rows(job_.files(), joined_[side]);
  const TableReader& table = joined ? joined_rows : triples_.index(side);
  const std::vector<PairRange> ranges = SplitRows(table, TasksFor(table.items()));
  progress.BeginPhase(phase, table.items());
  for (size_t number = 0; number < partitions_; ++number) {
    const CategoryRange partition = LoadPartition(number);
    job_.threads().ForEach(ranges.size(), workers, [&](size_t r, size_t worker) {
      PairReader reader =
          joined ? PairReader(table, progress) : PairReader(triples_, side, progress);
      std::array<Category, kRowsPerBlock> of_keys{};
      std::array<Category, kRowsPerBlock> of_values{};
      reader.ForEach({ranges[r].from, ranges[r].to, partition.first, partition.end},
                     [&](const PairBatch& pairs) {
                       // The lookups have a loop of their own, so that their cache misses overlap.
                       for (size_t i = 0; i < pairs.size; ++i) {
                         of_keys[i] = partition[pairs.keys[i]];
                         of_values[i] = joined ? static_cast<Category>(pairs.values[i])
                                               : partition[pairs.values[i]];
                       }
                       visit({pairs.predicate, pairs.keys, of_keys.data(), of_values.data(),
                              pairs.size, worker});
                       progress.Advance(pairs.size, pairs.size);
                     });
    });
  }
}

std::vector<TripleGroup> CategoryMap::CountGroups(const std::function<bool(Id)>& wanted) {
  std::vector<KeyTable> counts;
  while (counts.size() < job_.threads().count()) counts.emplace_back(memory_);
  Scan(kBySubject, "count", SIZE_MAX, [&](const CategorizedBatch& pairs) {
    if (!wanted(pairs.predicate)) return;
    KeyTable& table = counts[pairs.worker];
    for (size_t i = 0; i < pairs.size; ++i)
      ++table.At(pairs.PackedCategories(i, kBySubject), pairs.predicate);
  });
  for (; counts.size() > 1; counts.pop_back()) {
    counts.back().ForEach([&](const KeyTable::Entry& group) {
      counts[0].At(group.first, group.second) += group.value;
    });
  }
  memory_.Reserve(counts[0].size() * sizeof(TripleGroup));
  std::vector<TripleGroup> groups;
  groups.reserve(counts[0].size());
  counts[0].ForEach([&](const KeyTable::Entry& group) {
    groups.push_back({group.second, static_cast<Category>(group.first >> 32),
                      static_cast<Category>(group.first), group.value});
  });
  std::ranges::sort(groups);
  return groups;
}

}  // namespace ingot::analysis
