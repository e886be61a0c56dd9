#include "tools/query/run/record_sorter.h"

#include <algorithm>

#include "base/units.h"
#include "sortmerge/string_merger.h"

namespace ingot::sparql {
namespace {

constexpr size_t kReadAhead = 32 * kKiB;
constexpr size_t kMaxFanIn = 256;

}  // namespace

RecordSorter::RecordSorter(Context& context, uint64_t top_k)
    : context_(context),
      limit_bytes_(std::min(context.budget() / 5, kGiB)),
      // Context::NewRun is called lazily, because it counts a run and creates the scratch space.
      spiller_([&context] { return context.NewRun()(); }, {.memory_bytes = limit_bytes_,
                                                           .account = context.memory(),
                                                           .distinct_without_zeros = true,
                                                           .top_k = top_k}) {}

void RecordSorter::Add(std::string_view record) {
  // Other queries may have reserved the memory that was available when this one started.
  const uint64_t required = spiller_.bytes() + record.size();
  const bool low_memory = spiller_.MustGrowFor(record) && required > 64 * kKiB &&
                          4 * required > context_.memory()->available();
  if (low_memory || !spiller_.HasRoomFor(record)) Spill();
  spiller_.Add(record);
}

void RecordSorter::Spill() {
  spiller_.Spill([&](std::string_view) { context_.Tick(); });
}

void RecordSorter::Drain(const std::function<bool(std::string_view)>& visit) {
  if (!spiller_.has_runs()) return spiller_.Drain(visit);
  Spill();
  MultiPassMerge merge(context_.files(), spiller_.Finish(), ItemKind::kStrings, kReadAhead);
  const uint64_t memory = std::min(limit_bytes_, context_.memory()->available() / 2);
  merge.RunIntermediatePasses([&] { return GroupExcessRuns(merge.costs(), kMaxFanIn, memory); },
                              [&] { return RunIntermediatePass(merge); });
  MergeGroup(merge, merge.groups()[0],
             [&](std::string_view record, size_t /*shared*/) { return visit(record); });
}

std::vector<Table> RecordSorter::RunIntermediatePass(const MultiPassMerge& merge) {
  std::vector<Table> runs;
  for (const RunGroup group : merge.groups()) {
    if (group.size() == 1) {
      runs.push_back(merge.runs()[group.first]);
      continue;
    }
    StringWriter run(context_.NewRun(), {});
    MergeGroup(merge, group, [&](std::string_view record, size_t shared) {
      run.Add(record, shared);
      return true;
    });
    runs.push_back(std::move(run).Finish());
  }
  return runs;
}

void RecordSorter::MergeGroup(const MultiPassMerge& merge, RunGroup group,
                              const std::function<bool(std::string_view, size_t)>& visit) {
  const std::span<const TableReader> runs = merge.readers(group);
  uint64_t advance_bytes = 0;  // This also covers the writer of an intermediate pass.
  for (const TableReader& run : runs) {
    advance_bytes = std::max(advance_bytes, StringMerger::BytesToAdvance(run.table()));
  }
  const MemoryReservation reservation(context_.memory(), merge.Cost(group) + advance_bytes);
  for (StringMerger merger(runs, "", kReadAhead); !merger.AtEnd(); merger.Next()) {
    context_.Tick();
    if (!visit(merger.cursor().text(), merger.shared())) break;
  }
  for (const TableReader& run : runs) RemoveRun(run.table());
}

void RecordSorter::RemoveRun(const Table& run) {
  for (const std::string& path : run.paths()) context_.files().Remove(path);
}

void RecordSorter::Clear() {
  spiller_.ClearBuffer();
  for (const Table& run : spiller_.Finish()) RemoveRun(run);
}

}  // namespace ingot::sparql
