#include "tools/export/stores/hdt/side_index.h"

#include <fmt/core.h>

#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"
#include "tools/export/stores/hdt/packed_numbers.h"

namespace ingot::hdt {
namespace {

// The memory for a cursor, a writer and their buffers.
constexpr uint64_t kSpillTaskBytes = 2 * kMiB;
// Longer runs cost more time in the sort than they save in the merge.
constexpr uint64_t kMaxSpillerBytes = 256 * kMiB;

struct IndexRuns {
  std::vector<Table> by_object;  // Rows of (object, predicate, pair).
  // Rows of (predicate, pair, triples). A pair has one in each range that has triples of it.
  std::vector<Table> by_predicate;

  static auto Fields(auto& self) { return std::tie(self.by_object, self.by_predicate); }
};

IndexRuns SpillIndexRows(Workspace& workspace, const Table& triples,
                         const std::vector<EncodedTriples>& ranges) {
  Job& job = workspace.job();
  std::vector<uint64_t> first_triples{0};
  std::vector<uint64_t> first_pairs{0};
  for (const EncodedTriples& range : ranges) {
    first_triples.push_back(first_triples.back() + range.triples());
    first_pairs.push_back(first_pairs.back() + range.pairs());
  }
  const size_t workers = job.WorkersFor(4 * kSpillTaskBytes);
  const uint64_t memory =
      std::min((job.memory() / workers - kSpillTaskBytes) / 2, kMaxSpillerBytes);
  const TableReader reader(job.files(), triples);
  const auto spill = [&](size_t index, Task& task) {
    RowSpiller by_object(task.new_file(), memory);
    RowSpiller by_predicate(task.new_file(), memory);
    uint64_t pair = first_pairs[index];
    uint64_t pair_triples = 0;
    uint64_t left = ranges[index].triples();
    ForEachTriple(reader, first_triples[index], first_triples[index + 1], job.progress(),
                  [&](const Row& triple, bool ends_pair, bool) {
                    by_object.Add({triple[kObject], triple[kPredicate], pair});
                    ++pair_triples;
                    if (--left > 0 && !ends_pair) return;
                    by_predicate.Add({triple[kPredicate], pair++, std::exchange(pair_triples, 0)});
                  });
    return IndexRuns{std::move(by_object).Finish(), std::move(by_predicate).Finish()};
  };
  IndexRuns all;
  const Stage stage{"index/runs", "sort index", "", ranges.size(), workers};
  for (IndexRuns& runs : workspace.stages().Run<IndexRuns>(stage, spill)) {
    std::ranges::move(runs.by_object, std::back_inserter(all.by_object));
    std::ranges::move(runs.by_predicate, std::back_inserter(all.by_predicate));
  }
  return all;
}

// Calls `visit(row, next)` for each row in the key range of a merge task. `next` may lie beyond the
// range, and is all zeros after the last row of the merge.
template <class Visit>
void ForEachRowAndNext(const MergeInput& input, Progress& progress, Visit visit) {
  const bool bounded = !input.range.to.empty();
  const Row end = RowOfKey(input.range.to);
  std::optional<Row> previous;
  ReadRows(input, progress, [&](RowSpan rows) {
    const size_t count = bounded ? rows.LowerBound(end) : rows.size;
    for (size_t i = 0; i < count; ++i) {
      if (previous) visit(*previous, rows[i]);
      previous = rows[i];
    }
    if (count == rows.size && !rows.empty()) return true;
    if (previous) visit(*previous, rows.empty() ? Row{} : rows[count]);
    return false;
  });
}

class PairListPacker {
 public:
  PairListPacker(Task& task, unsigned width)
      : ends_(task.new_file(), 1), pairs_(task.new_file(), width) {}

  void Add(uint64_t pair, bool ends_list) {
    ends_.Add(ends_list ? 1 : 0);
    pairs_.Add(pair);
  }
  PairLists Finish() && { return {std::move(ends_).Finish(), std::move(pairs_).Finish()}; }

 private:
  NumberPacker ends_;
  NumberPacker pairs_;
};

void AppendLists(PairLists& to, PairLists lists) {
  to.ends.Append(std::move(lists.ends));
  to.pairs.Append(std::move(lists.pairs));
}

void MergeByObject(Workspace& workspace, std::vector<Table> runs, unsigned width,
                   SideIndex& index) {
  const auto pack = [&](const MergeInput& input, Task& task) {
    PairListPacker lists(task, width);
    ForEachRowAndNext(input, workspace.job().progress(), [&](const Row& row, const Row& next) {
      lists.Add(row[2], row[0] != next[0]);
    });
    return std::move(lists).Finish();
  };
  ExternalMerge merge(workspace, {.name = "index/objects",
                                  .phase = "merge index",
                                  .detail = "objects",
                                  .runs = std::move(runs)});
  for (PairLists& lists : std::move(merge).Run<PairLists>(pack)) {
    AppendLists(index.by_object, std::move(lists));
  }
}

void MergeByPredicate(Workspace& workspace, std::vector<Table> runs, unsigned width,
                      SideIndex& index) {
  using Result = std::pair<PairLists, Table>;
  const auto pack = [&](const MergeInput& input, Task& task) {
    PairListPacker lists(task, width);
    RowWriter counts(task.new_file());
    // The task's number keeps the rows of a predicate sorted when the tables are concatenated.
    Row count{0, input.index, 0};
    ForEachRowAndNext(input, workspace.job().progress(), [&](const Row& row, const Row& next) {
      const bool ends_list = row[0] != next[0];
      if (ends_list || row[1] != next[1]) lists.Add(row[1], ends_list);
      count[0] = row[0];
      count[2] += row[2];
      if (!ends_list) return;
      counts.AddRow(count);
      count[2] = 0;
    });
    if (count[2] > 0) counts.AddRow(count);
    return Result{std::move(lists).Finish(), std::move(counts).Finish()};
  };
  ExternalMerge merge(workspace, {.name = "index/predicates",
                                  .phase = "merge index",
                                  .detail = "predicates",
                                  .runs = std::move(runs)});
  for (auto& [lists, counts] : std::move(merge).Run<Result>(pack)) {
    AppendLists(index.by_predicate, std::move(lists));
    index.triple_counts.Append(std::move(counts));
  }
}

// Calls `visit` with the number of triples of each predicate, in order.
void ForEachTripleCount(Job& job, const Table& counts, const std::function<void(uint64_t)>& visit) {
  uint64_t predicate = 1;
  uint64_t triples = 0;
  ForEachRow(job, counts, [&](const Row& row) {
    if (std::exchange(predicate, row[0]) != row[0]) visit(std::exchange(triples, 0));
    triples += row[2];
  });
  if (triples > 0) visit(triples);
}

void WriteTripleCounts(Job& job, const Table& counts, uint64_t all_triples, Encoder& out) {
  uint64_t predicates = 0;
  uint64_t greatest = 0;
  ForEachTripleCount(job, counts, [&](uint64_t triples) {
    ++predicates;
    greatest = std::max(greatest, triples);
  });
  out.BeginSequence(predicates, WidthOf(greatest));
  // hdt-cpp packs the counts as wide as `all_triples`, and then narrows them in place. The unused
  // bits of the last byte keep their values from the wider sequence, and the checksum covers them.
  const unsigned wide = WidthOf(all_triples);
  const uint64_t used_bits = predicates * WidthOf(greatest);
  const uint64_t unused_bits = -used_bits % 8;
  uint64_t unused = 0;
  uint64_t wide_start = 0;
  ForEachTripleCount(job, counts, [&](uint64_t triples) {
    out.WriteNumber(triples);
    for (uint64_t bit = 0; bit < unused_bits; ++bit) {
      const uint64_t offset = used_bits + bit - wide_start;
      if (offset < wide) unused |= (triples >> offset & 1) << bit;
    }
    wide_start += wide;
  });
  out.WriteBits({reinterpret_cast<const char*>(&unused), sizeof(unused)}, unused_bits);
  out.EndData();
}

}  // namespace

SideIndex MakeSideIndex(Workspace& workspace, const Table& triples,
                        const std::vector<EncodedTriples>& ranges) {
  SideIndex index;
  if (ranges.empty()) return index;
  uint64_t pairs = 0;
  for (const EncodedTriples& range : ranges) pairs += range.pairs();
  IndexRuns runs = SpillIndexRows(workspace, triples, ranges);
  workspace.stages().ReleaseFiles(triples.paths());
  MergeByObject(workspace, std::move(runs.by_object), WidthOf(pairs), index);
  MergeByPredicate(workspace, std::move(runs.by_predicate), WidthOf(pairs), index);
  return index;
}

void WriteSideIndex(Job& job, const SideIndex& index, OutputFile& file) {
  const uint64_t triples = index.by_object.ends.items();
  const uint64_t pairs = index.by_predicate.ends.items();
  job.progress().BeginPhase("write", (triples + pairs) * (1 + WidthOf(pairs)), "index");
  Encoder out(file, Compression::kNone);
  out.WriteControlInfo(Component::kIndex, "<http://purl.org/HDT/hdt#indexFoQ>",
                       fmt::format("numTriples={};order=1;", triples));
  for (const PairLists* lists : {&index.by_object, &index.by_predicate}) {
    WriteBitmap(job, lists->ends, out);
    WriteSequence(job, lists->pairs, WidthOf(pairs), out);
  }
  WriteTripleCounts(job, index.triple_counts, triples, out);
  out.Flush();
}

}  // namespace ingot::hdt
