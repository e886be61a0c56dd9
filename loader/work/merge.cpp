#include "loader/work/merge.h"

#include <fmt/core.h>

#include <algorithm>

#include "sortmerge/row_merger.h"
#include "sortmerge/segments.h"

namespace ingot {
namespace {

constexpr size_t kMinReadAhead = 16 * kKiB;
constexpr size_t kMaxReadAhead = 128 * kKiB;
// Enough tasks for the threads to end together, and none so long that its loss would hurt.
constexpr size_t kTasksPerThread = 12;
constexpr uint64_t kMaxTaskItems = uint64_t{1} << 24;
// A task starts with a seek in each run, which costs as much as merging a few thousand items.
constexpr uint64_t kTaskItemsPerRun = 16;

Table MergeRows(const MergeInput& input, Task& task, Progress& progress) {
  SpanWriter writer(input.span, task.new_file());
  ReadRows(input, progress, [&](RowSpan rows) {
    writer.Add(rows);
    return !writer.done();
  });
  return std::move(writer).Finish();
}

// Nothing depends on the blocks of a run, so this one is cut at its keys, not at borders.
Table MergeStrings(const MergeInput& input, Task& task, Progress& progress) {
  StringWriter writer(task.new_file(), {.tagged = true});
  const std::string_view to = input.span.to;
  // A string can be the first to reach `to` only if it leaves the one before it early enough.
  for (StringMerger merger(input.tables, input.span.from, input.read_ahead); !merger.AtEnd();
       merger.Next()) {
    const std::string_view text = merger.cursor().text();
    if (merger.shared() < to.size() && text >= to) break;
    writer.Add(text, merger.shared(), input.Origin(merger));
    progress.ThrowIfStopRequested();
  }
  return std::move(writer).Finish();
}

std::string WithoutLastColumn(const std::string& key) {
  Row row = RowOfKey(key);
  row.back() = 0;
  return RowKey(row);
}

}  // namespace

LastPass::LastPass(Workspace& workspace, MergeJob job)
    : workspace_(workspace), job_(std::move(job)) {
  const auto merge = job_.items == MergeJob::Items::kRows ? MergeRows : MergeStrings;
  for (Plan(); !shares_.empty() && shares_.back().first_run > 0; Plan()) {
    std::vector<Table> pieces = RunPass<Table>([&](const MergeInput& input, Task& task) {
      return merge(input, task, workspace_.job().progress());
    });
    job_.runs.clear();
    for (size_t i = 0; i < pieces.size(); ++i) {
      if (shares_[i].span.from.empty()) job_.runs.emplace_back();
      job_.runs.back().Append(std::move(pieces[i]));
    }
    ++pass_;
  }
}

void LastPass::Plan() {
  readers_.clear();
  for (const Table& run : job_.runs) readers_.emplace_back(workspace_.files(), run);
  shares_ = workspace_.Remember<std::vector<Share>>(fmt::format("{}/{}/plan", job_.name, pass_),
                                                    [&] { return MakeShares(); });
}

std::vector<LastPass::Share> LastPass::MakeShares() const {
  Job& job = workspace_.job();
  const Tuning& tuning = workspace_.tuning();
  std::vector<uint64_t> costs;
  uint64_t all_items = 0;
  for (size_t run = 0; run < readers_.size(); ++run) {
    costs.push_back(Cost(run, run + 1));
    all_items += readers_[run].items();
  }
  const size_t threads = job.WorkersFor(2 * FixedCost());
  const uint64_t memory = job.memory() / threads;
  const std::vector<uint64_t> ends =
      GroupRuns(costs, tuning.max_fan_in, memory - std::min(memory, FixedCost()));

  std::vector<Share> shares;
  uint64_t first = 0;
  for (const uint64_t end : ends) {
    const std::span<const TableReader> group(&readers_[first], end - first);
    uint64_t items = 0;
    for (const TableReader& run : group) items += run.items();
    const uint64_t least = tuning.min_task_items * (1 + group.size() / kTaskItemsPerRun);
    const uint64_t task_items =
        std::max(least, std::min(all_items / (threads * kTasksPerThread), kMaxTaskItems));
    size_t count = job_.in_one_task && ends.size() == 1 ? 1 : items / task_items;
    if (count > 1) count = (count + threads - 1) / threads * threads;
    const bool rows = job_.items == MergeJob::Items::kRows;
    for (KeySpan& span : SplitKeys(group, count, rows ? WithoutLastColumn : nullptr)) {
      shares.push_back({first, end, std::move(span)});
    }
    first = end;
  }
  return shares;
}

uint64_t LastPass::Cost(size_t first_run, size_t end_run) const {
  uint64_t cost = 0;
  for (size_t run = first_run; run < end_run; ++run) {
    cost += kMinReadAhead + (job_.items == MergeJob::Items::kRows
                                 ? RowMerger::kBytesPerTable
                                 : StringMerger::BytesFor(job_.runs[run]));
  }
  return cost;
}

uint64_t LastPass::FixedCost() const {
  uint64_t largest_block = 0;
  for (const Table& run : job_.runs) largest_block = std::max(largest_block, run.largest_block);
  // The largest string may be held as it is rewritten, in its block, and compressed.
  return 4 * kMiB + 3 * largest_block;
}

Stage LastPass::MakeStage() const {
  uint64_t cost = 0;
  for (const Share& share : shares_) {
    if (share.span.from.empty()) cost = std::max(cost, Cost(share.first_run, share.end_run));
  }
  return {.name = fmt::format("{}/{}", job_.name, pass_),
          .phase = job_.phase,
          .detail = job_.detail,
          .tasks = shares_.size(),
          .workers = std::min(workspace_.job().WorkersFor(cost + FixedCost()), shares_.size())};
}

MergeInput LastPass::InputOf(size_t index, size_t workers) const {
  const Share& share = shares_[index];
  const size_t runs = share.end_run - share.first_run;
  const uint64_t memory = workspace_.job().memory() / workers;
  const uint64_t left =
      memory - std::min(memory, Cost(share.first_run, share.end_run) + FixedCost());
  return {.tables = {&readers_[share.first_run], runs},
          .span = share.span,
          .index = index,
          .read_ahead = std::min<uint64_t>(kMinReadAhead + left / 2 / runs, kMaxReadAhead),
          .spare_memory = 2 * kMiB + left / 2,
          .first_run = pass_ == 0 ? std::optional(share.first_run) : std::nullopt};
}

void LastPass::ReleaseRuns() {
  if (pass_ > 0 || !job_.keep_runs) workspace_.Release(PathsOf(job_.runs));
}

void ReadRows(const MergeInput& input, Progress& progress,
              const std::function<bool(RowSpan)>& consume) {
  RowMerger merger(input.tables, RowOfKey(input.span.from), input.read_ahead);
  for (;;) {
    progress.ThrowIfStopRequested();
    const RowSpan rows = merger.Next();
    if (!consume(rows) || rows.empty()) return;
  }
}

Table Concatenate(std::vector<Table> tables) {
  Table whole;
  for (Table& table : tables) whole.Append(std::move(table));
  return whole;
}

}  // namespace ingot
