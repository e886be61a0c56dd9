#include "runtime/ops/parallel_scan.h"

#include <algorithm>

#include "base/table/string_memory.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/row_filters.h"
#include "sortmerge/segments.h"
#include "sortmerge/sort_keys.h"

namespace ingot {
namespace {

// Enough tasks for the threads to end together, and none so long that its loss would hurt.
constexpr uint64_t kScanTasksPerThread = 4;
constexpr uint64_t kMaxScanTaskItems = uint64_t{1} << 24;
constexpr size_t kReadAhead = 128 * kKiB;
constexpr uint64_t kMinSpareMemory = 2 * kMiB;

}  // namespace

void ScanRange::ForEachRows(const std::function<void(RowSpan)>& take) const {
  RowCursor cursor(table, kReadAhead);
  cursor.SeekOrdinal(first);
  for (uint64_t left = end - first; left > 0;) {
    progress.ThrowIfStopRequested();
    RowSpan rows = cursor.Next();
    CHECK(!rows.empty());
    rows = rows.First(std::min<uint64_t>(rows.size, left));
    left -= rows.size;
    take(rows);
  }
}

void ScanRange::ForEachTerm(const std::function<void(uint64_t, std::string_view)>& take) const {
  StringCursor cursor(table, kReadAhead);
  for (cursor.SeekOrdinal(first); cursor.ordinal() < end; cursor.Next()) {
    progress.ThrowIfStopRequested();
    take(cursor.ordinal() + 1, cursor.text());
  }
}

ParallelScan::ParallelScan(Workspace& workspace, const Table& table, const ScanOptions& job)
    : workspace_(workspace),
      reader_(workspace.files(), table),
      first_(job.first),
      items_(std::min(job.end, reader_.items()) - job.first),
      stage_{.name = job.name, .phase = job.phase, .detail = job.detail} {
  const uint64_t threads = workspace.job().threads().count();
  stage_.tasks = workspace.stages().Memoize<uint64_t>(job.name + "/plan", [&] {
    const uint64_t each =
        std::max(workspace.tuning().min_task_items,
                 std::min(items_ / (workspace.cluster().total_threads() * kScanTasksPerThread) + 1, kMaxScanTaskItems));
    return (items_ + each - 1) / each;
  });
  workspace.job().RequireMemory(BytesToRewriteStrings(table), "rewriting the largest term");
  const uint64_t fixed = BytesToRewriteStrings(table) - kMinSpareMemory;
  const uint64_t all = workspace.job().memory();
  const uint64_t memory = all - std::min(all, job.held_bytes);
  stage_.workers = std::clamp<uint64_t>(memory / (fixed + kMinSpareMemory), 1, threads);
  spare_memory_ = std::max(memory / stage_.workers, fixed + kMinSpareMemory) - fixed;
}

std::vector<Table> ParallelScan::MakeRuns(
    const std::function<std::vector<Table>(const ScanRange&, Task&)>& task) const {
  std::vector<Table> all;
  for (std::vector<Table>& runs : Run(task)) std::ranges::move(runs, std::back_inserter(all));
  return all;
}

ScanRange ParallelScan::StretchOf(size_t index) const {
  const auto border = [&](size_t task) {
    return first_ + static_cast<uint64_t>(Uint128{items_} * task / stage_.tasks);
  };
  return {reader_, border(index), border(index + 1), spare_memory_, workspace_.job().progress()};
}

void ForEachRow(Job& job, const Table& table, const std::function<void(const Row&)>& take) {
  const TableReader reader(job.files(), table);
  ScanRange{reader, 0, reader.items(), 0, job.progress()}.ForEachRows([&](RowSpan rows) {
    for (size_t i = 0; i < rows.size; ++i) take(rows[i]);
  });
}

Table MergeDistinct(Workspace& workspace, const std::string& name, const std::string& phase,
                    std::vector<Table> runs) {
  ExternalMerge last(workspace, {.name = name, .phase = phase, .runs = std::move(runs)});
  return Concatenate(std::move(last).Run<Table>([&](const MergeInput& input, Task& task) {
    DistinctRows distinct;
    SpanWriter writer(input.span, task.new_file());
    ReadRows(input, workspace.job().progress(), [&](RowSpan rows) {
      writer.Add(distinct.Filter(rows));
      return !writer.done();
    });
    return std::move(writer).Finish();
  }));
}

}  // namespace ingot
