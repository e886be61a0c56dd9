#include "runtime/ops/external_merge.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/table/string_memory.h"
#include "sortmerge/row_merger.h"
#include "sortmerge/segments.h"

namespace ingot {
namespace {

constexpr size_t kMinReadAhead = 16 * kKiB;
constexpr size_t kMaxReadAhead = 128 * kKiB;
// Enough tasks for the threads to end together, and none so long that its loss would hurt.
constexpr size_t kTasksPerThread = 12;
constexpr uint64_t kMaxTaskItems = uint64_t{1} << 24;
// Beyond this many, tasks grow longer after all, so that their records and files stay few.
constexpr uint64_t kManyTasks = 8192;
constexpr size_t kSamplesPerTask = 512;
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

// The keys of each splitter's samples. Each costs a read, so a large merge shares them out.
std::vector<std::vector<std::string>> ReadSamples(Workspace& workspace, const std::string& name,
                                                  const std::vector<KeySplitter>& splitters) {
  std::vector<std::pair<size_t, size_t>> batches;  // A splitter and the first of its samples.
  size_t samples = 0;
  for (size_t i = 0; i < splitters.size(); samples += splitters[i++].samples()) {
    for (size_t first = 0; first < splitters[i].samples(); first += kSamplesPerTask)
      batches.emplace_back(i, first);
  }
  const auto read = [&](size_t batch, Task&) {
    const auto [splitter, first] = batches[batch];
    return splitters[splitter].Read(first, first + kSamplesPerTask);
  };
  Task none(workspace.scratch());
  std::vector<std::vector<std::string>> keys;
  if (samples > kSamplesPerTask) {
    keys = workspace.stages().RunUnjournaled<std::vector<std::string>>({.name = name, .tasks = batches.size()},
                                                       none, read);
  }
  while (keys.size() < batches.size()) keys.push_back(read(keys.size(), none));
  std::vector<std::vector<std::string>> all(splitters.size());
  for (size_t i = 0; i < batches.size(); ++i)
    std::ranges::move(keys[i], std::back_inserter(all[batches[i].first]));
  return all;
}

}  // namespace

ExternalMerge::ExternalMerge(Workspace& workspace, MergeJob job)
    : workspace_(workspace),
      job_(std::move(job)),
      files_(std::make_unique<FileHandleCache>(workspace.job())) {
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

void ExternalMerge::Plan() {
  readers_.clear();
  largest_block_ = 0;
  for (const Table& run : job_.runs) {
    readers_.emplace_back(*files_, run);
    largest_block_ = std::max(largest_block_, run.largest_block);
  }
  shares_ = workspace_.stages().Memoize<std::vector<Share>>(fmt::format("{}/{}/plan", job_.name, pass_),
                                                    [&] { return MakeShares(); });
}

std::vector<ExternalMerge::Share> ExternalMerge::MakeShares() const {
  const Tuning& tuning = workspace_.tuning();
  std::vector<uint64_t> costs;
  uint64_t all_items = 0;
  for (size_t run = 0; run < readers_.size(); ++run) {
    costs.push_back(Cost(run, run + 1));
    all_items += readers_[run].items();
  }
  const uint64_t workers = std::clamp<uint64_t>(workspace_.cluster().min_memory() / (2 * FixedCost()), 1,
                                                workspace_.cluster().total_threads() / workspace_.cluster().process_count());
  const uint64_t all_workers = workers * workspace_.cluster().process_count();
  const uint64_t memory = workspace_.cluster().min_memory() / workers;
  const std::vector<uint64_t> ends =
      GroupRuns(costs, tuning.max_fan_in, memory - std::min(memory, FixedCost()));
  const uint64_t task_items = std::min(all_items / (all_workers * kTasksPerThread),
                                       std::max(kMaxTaskItems, all_items / kManyTasks));

  std::vector<KeySplitter> splitters;
  uint64_t first = 0;
  for (const uint64_t end : ends) {
    const std::span<const TableReader> group(&readers_[first], end - first);
    uint64_t items = 0;
    for (const TableReader& run : group) items += run.items();
    const uint64_t least = tuning.min_task_items * (1 + group.size() / kTaskItemsPerRun);
    size_t count = job_.in_one_task && ends.size() == 1 ? 1 : items / std::max(least, task_items);
    const uint64_t round = count * 2 >= all_workers && ends.size() == 1 ? all_workers : workers;
    if (count > 1) count = (count + round - 1) / round * round;
    splitters.emplace_back(group, count);
    first = end;
  }

  auto keys = ReadSamples(workspace_, fmt::format("{}/{}/samples", job_.name, pass_), splitters);
  const bool rows = job_.items == MergeJob::Items::kRows;
  std::vector<Share> shares;
  for (size_t i = 0; i < ends.size(); ++i) {
    for (KeySpan& span :
         splitters[i].Split(std::move(keys[i]), rows ? WithoutLastColumn : nullptr)) {
      shares.push_back({i == 0 ? 0 : ends[i - 1], ends[i], std::move(span)});
    }
  }
  return shares;
}

uint64_t ExternalMerge::Cost(size_t first_run, size_t end_run) const {
  uint64_t cost = 0;
  for (size_t run = first_run; run < end_run; ++run) {
    cost += kMinReadAhead + (job_.items == MergeJob::Items::kRows
                                 ? RowMerger::kBytesPerTable
                                 : StringMerger::BytesFor(job_.runs[run]));
  }
  return cost;
}

uint64_t ExternalMerge::FixedCost() const {
  // The largest string may be held as it is rewritten, in its block, and compressed. The last two
  // are free again by the time that StringMerger needs its BytesToAdvance.
  return 4 * kMiB + 3 * largest_block_;
}

Stage ExternalMerge::MakeStage() const {
  uint64_t cost = 0;
  for (const Share& share : shares_) {
    if (share.span.from.empty()) cost = std::max(cost, Cost(share.first_run, share.end_run));
  }
  if (largest_block_ > kLargeBlockBytes) {
    workspace_.job().ExpectMemoryNeed(BytesToRewriteStrings({.largest_block = largest_block_}));
    workspace_.job().RequireMemory(cost + FixedCost(), "merging the largest terms");
  }
  return {.name = fmt::format("{}/{}", job_.name, pass_),
          .phase = job_.phase,
          .detail = job_.detail,
          .tasks = shares_.size(),
          .workers = std::min(workspace_.job().WorkersFor(cost + FixedCost()), shares_.size())};
}

MergeInput ExternalMerge::InputOf(size_t index, size_t workers) const {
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

void ExternalMerge::ReleaseRuns() {
  files_->CloseAll();
  if (pass_ > 0 || !job_.keep_runs) workspace_.stages().ReleaseFiles(PathsOf(job_.runs));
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
