#include "runtime/ops/parallel_scan.h"

#include <algorithm>

#include "base/table/string_memory.h"

namespace ingot {
namespace {

// There are enough tasks to balance the threads, and each is cheap enough to repeat after a crash.
constexpr uint64_t kScanTasksPerThread = 4;
constexpr uint64_t kMaxScanTaskItems = uint64_t{1} << 24;
constexpr size_t kReadAhead = 128 * kKiB;
constexpr uint64_t kMinSpareMemory = 2 * kMiB;

}  // namespace

void ScanRange::ForEachRowBatch(const std::function<void(RowSpan)>& visit) const {
  RowCursor cursor(table, kReadAhead);
  cursor.SeekOrdinal(first);
  for (uint64_t left = end - first; left > 0;) {
    progress.ThrowIfStopRequested();
    RowSpan rows = cursor.Next();
    CHECK(!rows.empty());
    rows = rows.First(std::min<uint64_t>(rows.size, left));
    left -= rows.size;
    visit(rows);
  }
}

void ScanRange::ForEachString(const std::function<void(uint64_t, std::string_view)>& visit) const {
  StringCursor cursor(table, kReadAhead);
  for (cursor.SeekOrdinal(first); cursor.ordinal() < end; cursor.Next()) {
    progress.ThrowIfStopRequested();
    visit(cursor.ordinal(), cursor.text());
  }
}

ParallelScan::ParallelScan(Workspace& workspace, const Table& table, const ScanOptions& options)
    : workspace_(workspace),
      reader_(workspace.files(), table),
      first_(options.first),
      items_(std::min(options.end, reader_.items()) - options.first),
      stage_{.name = options.name, .phase = options.phase, .detail = options.detail} {
  const uint64_t threads = workspace.job().threads().count();
  const std::string& plan_name = options.plan_name.empty() ? options.name : options.plan_name;
  stage_.tasks = workspace.stages().Memoize<uint64_t>(plan_name + "/plan", [&] {
    const uint64_t task_items =
        std::max(workspace.tuning().min_task_items,
                 std::min(items_ / (workspace.cluster().total_threads() * kScanTasksPerThread) + 1,
                          kMaxScanTaskItems));
    return (items_ + task_items - 1) / task_items;
  });
  workspace.job().RequireMemory(BytesToRewriteStrings(table), "rewriting the largest value");
  const uint64_t fixed = BytesToRewriteStrings(table) - kMinSpareMemory;
  const uint64_t all = workspace.job().memory();
  const uint64_t memory = all - std::min(all, options.shared_bytes);
  stage_.workers = std::clamp<uint64_t>(memory / (fixed + kMinSpareMemory), 1, threads);
  spare_memory_ = std::max(memory / stage_.workers, fixed + kMinSpareMemory) - fixed;
}

ScanRange ParallelScan::RangeOf(size_t index) const {
  const auto start = [&](size_t i) { return RangeStart(first_, first_ + items_, i, stage_.tasks); };
  return {reader_, start(index), start(index + 1), spare_memory_, workspace_.job().progress(),
          index};
}

void ForEachRow(Job& job, const Table& table, const std::function<void(const Row&)>& visit) {
  const TableReader reader(job.files(), table);
  ScanRange{reader, 0, reader.items(), 0, job.progress()}.ForEachRowBatch([&](RowSpan rows) {
    for (size_t i = 0; i < rows.size; ++i) visit(rows[i]);
  });
}

}  // namespace ingot
