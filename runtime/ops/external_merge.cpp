#include "runtime/ops/external_merge.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/table/string_memory.h"
#include "sortmerge/row_filters.h"
#include "sortmerge/row_merger.h"
#include "sortmerge/segments.h"

namespace ingot {
namespace {

constexpr size_t kMinReadAhead = 16 * kKiB;
constexpr size_t kMaxReadAhead = 128 * kKiB;
// There are enough tasks to balance the threads, and each is cheap enough to repeat after a crash.
constexpr size_t kTasksPerThread = 12;
constexpr uint64_t kMaxTaskItems = uint64_t{1} << 24;
// Beyond this many tasks, kMaxTaskItems is exceeded to limit the number of records and files.
constexpr uint64_t kManyTasks = 8192;
constexpr size_t kSamplesPerTask = 512;
// A task starts with a seek in each run, so its minimum size increases for every this many runs.
constexpr uint64_t kRunsPerMinTask = 16;

// Retains duplicates if `distinct` is null.
Table MergeRowRange(const MergeInput& input, Task& task, Progress& progress,
                    DistinctRows* distinct) {
  KeyRangeWriter writer(input.range, task.new_file());
  ReadRows(input, progress, [&](RowSpan rows) {
    writer.Add(distinct != nullptr ? distinct->Filter(rows) : rows);
    return !writer.done();
  });
  return std::move(writer).Finish();
}

// Nothing depends on the blocks of a run, so this stops at the end of the range and ignores
// segment boundaries.
Table MergeStringRange(const MergeInput& input, Task& task, Progress& progress) {
  StringWriter writer(task.new_file(), {.tagged = true});
  const std::string_view to = input.range.to;
  // The first string to reach `to` must differ from its predecessor within the length of `to`.
  for (StringMerger merger(input.tables, input.range.from, input.read_ahead); !merger.AtEnd();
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

// Returns the sample keys of each splitter. Each sample costs a read, so many are read in parallel.
std::vector<std::vector<std::string>> ReadSamples(Workspace& workspace, const std::string& name,
                                                  const std::vector<KeySplitter>& splitters) {
  std::vector<std::pair<size_t, size_t>> batches;  // Each is a splitter and its first sample.
  size_t samples = 0;
  for (size_t i = 0; i < splitters.size(); samples += splitters[i++].samples()) {
    for (size_t first = 0; first < splitters[i].samples(); first += kSamplesPerTask)
      batches.emplace_back(i, first);
  }
  const auto read = [&](size_t batch, Task&) {
    const auto [splitter, first] = batches[batch];
    return splitters[splitter].Read(first, first + kSamplesPerTask);
  };
  Task no_files(workspace.scratch());
  std::vector<std::vector<std::string>> keys;
  if (samples > kSamplesPerTask) {
    keys = workspace.stages().RunUnjournaled<std::vector<std::string>>(
        {.name = name, .tasks = batches.size()}, no_files, read);
  }
  while (keys.size() < batches.size()) keys.push_back(read(keys.size(), no_files));
  std::vector<std::vector<std::string>> all(splitters.size());
  for (size_t i = 0; i < batches.size(); ++i)
    std::ranges::move(keys[i], std::back_inserter(all[batches[i].first]));
  return all;
}

}  // namespace

ExternalMerge::ExternalMerge(Workspace& workspace, MergeOptions options)
    : workspace_(workspace),
      options_(std::move(options)),
      files_(workspace.job()),
      merge_(files_, std::move(options_.runs), options_.items, kMinReadAhead) {
  merge_.RunIntermediatePasses([&] { return PlanPass(); }, [&] { return RunIntermediatePass(); });
}

std::vector<RunGroup> ExternalMerge::PlanPass() {
  const std::string key = fmt::format("{}/{}/plan", options_.name, merge_.pass());
  tasks_ = workspace_.stages().Memoize<std::vector<TaskPlan>>(key, [&] { return PlanTasks(); });
  std::vector<RunGroup> groups;
  for (const TaskPlan& task : tasks_) {
    if (task.starts_group()) groups.push_back(task.group);
  }
  return groups;
}

std::vector<Table> ExternalMerge::RunIntermediatePass() {
  Progress& progress = workspace_.job().progress();
  std::vector<Table> outputs = RunPass<Table>([&](const MergeInput& input, Task& task) {
    return options_.items == ItemKind::kRows ? MergeRowRange(input, task, progress, nullptr)
                                             : MergeStringRange(input, task, progress);
  });
  std::vector<Table> runs;
  for (size_t i = 0; i < outputs.size(); ++i) {
    if (tasks_[i].starts_group()) runs.emplace_back();
    runs.back().Append(std::move(outputs[i]));
  }
  return runs;
}

std::vector<ExternalMerge::TaskPlan> ExternalMerge::PlanTasks() const {
  const Tuning& tuning = workspace_.tuning();
  uint64_t all_items = 0;
  for (const Table& run : merge_.runs()) all_items += run.items();
  const Cluster& cluster = workspace_.cluster();
  const uint64_t workers = std::clamp<uint64_t>(cluster.min_memory() / (2 * FixedCost()), 1,
                                                cluster.total_threads() / cluster.process_count());
  const uint64_t all_workers = workers * cluster.process_count();
  const uint64_t memory = cluster.min_memory() / workers;
  const std::vector<RunGroup> groups =
      GroupRunsEvenly(merge_.costs(), tuning.max_fan_in, memory - std::min(memory, FixedCost()));
  const bool final_pass = groups.size() == 1;
  const uint64_t task_items = std::min(all_items / (all_workers * kTasksPerThread),
                                       std::max(kMaxTaskItems, all_items / kManyTasks));

  std::vector<KeySplitter> splitters;
  for (const RunGroup group : groups) {
    uint64_t items = 0;
    for (const TableReader& run : merge_.readers(group)) items += run.items();
    const uint64_t min_items = tuning.min_task_items * (1 + group.size() / kRunsPerMinTask);
    size_t count = options_.in_one_task && final_pass ? 1 : items / std::max(min_items, task_items);
    // Rounding up to a multiple of the workers lets them all finish at about the same time.
    const uint64_t multiple = count * 2 >= all_workers && final_pass ? all_workers : workers;
    if (count > 1) count = (count + multiple - 1) / multiple * multiple;
    splitters.emplace_back(merge_.readers(group), count);
  }

  auto keys = ReadSamples(workspace_, fmt::format("{}/{}/samples", options_.name, merge_.pass()),
                          splitters);
  const bool rows = options_.items == ItemKind::kRows;
  std::vector<TaskPlan> tasks;
  for (size_t i = 0; i < groups.size(); ++i) {
    for (KeyRange& range :
         splitters[i].Split(std::move(keys[i]), rows ? WithoutLastColumn : nullptr)) {
      tasks.push_back({groups[i], std::move(range)});
    }
  }
  return tasks;
}

uint64_t ExternalMerge::FixedCost() const {
  // The largest string may exist three times: as it is rewritten, in its block, and compressed. The
  // last two copies are freed before StringMerger needs its BytesToAdvance.
  return 4 * kMiB + 3 * merge_.largest_block();
}

Stage ExternalMerge::MakeStage() const {
  uint64_t cost = 0;
  for (const RunGroup group : merge_.groups()) cost = std::max(cost, merge_.Cost(group));
  if (merge_.largest_block() > kLargeBlockBytes) {
    workspace_.job().ExpectMemoryNeed(
        BytesToRewriteStrings({.largest_block = merge_.largest_block()}));
    workspace_.job().RequireMemory(cost + FixedCost(), "merging the largest values");
  }
  return {.name = fmt::format("{}/{}", options_.name, merge_.pass()),
          .phase = options_.phase,
          .detail = options_.detail,
          .tasks = tasks_.size(),
          .workers = std::min(workspace_.job().WorkersFor(cost + FixedCost()), tasks_.size())};
}

MergeInput ExternalMerge::InputOf(size_t index, size_t workers) const {
  const auto& [group, range] = tasks_[index];
  const uint64_t memory = workspace_.job().memory() / workers;
  const uint64_t left = memory - std::min(memory, merge_.Cost(group) + FixedCost());
  return {.tables = merge_.readers(group),
          .range = range,
          .index = index,
          .read_ahead = std::min<uint64_t>(kMinReadAhead + left / 2 / group.size(), kMaxReadAhead),
          .spare_memory = 2 * kMiB + left / 2,
          .first_run = merge_.pass() == 0 ? std::optional(group.first) : std::nullopt};
}

void ExternalMerge::ReleaseRuns() {
  files_.CloseAll();
  if (merge_.pass() > 0 || !options_.keep_runs)
    workspace_.stages().ReleaseFiles(PathsOf(merge_.runs()));
}

void ReadRows(const MergeInput& input, Progress& progress,
              const std::function<bool(RowSpan)>& consume) {
  RowMerger merger(input.tables, RowOfKey(input.range.from), input.read_ahead);
  for (;;) {
    progress.ThrowIfStopRequested();
    const RowSpan rows = merger.Next();
    if (!consume(rows) || rows.empty()) return;
  }
}

uint64_t RowsBeforeRange(const MergeInput& input) {
  uint64_t rows = 0;
  for (const TableReader& table : input.tables) {
    RowCursor cursor(table, kMinReadAhead);
    cursor.Seek(RowOfKey(input.range.from));
    rows += cursor.ordinal();
  }
  return rows;
}

void ReadRowsInRange(const MergeInput& input, Progress& progress,
                     const std::function<void(RowSpan)>& consume) {
  const Row to = RowOfKey(input.range.to);
  ReadRows(input, progress, [&](RowSpan rows) {
    const size_t count = input.range.to.empty() ? rows.size : rows.LowerBound(to);
    if (count > 0) consume(rows.First(count));
    return count == rows.size;
  });
}

Table MergeDistinct(Workspace& workspace, const std::string& name, const std::string& phase,
                    std::vector<Table> runs) {
  ExternalMerge merge(workspace, {.name = name, .phase = phase, .runs = std::move(runs)});
  return Concatenate(std::move(merge).Run<Table>([&](const MergeInput& input, Task& task) {
    DistinctRows distinct;
    return MergeRowRange(input, task, workspace.job().progress(), &distinct);
  }));
}

Table MergeStrings(Workspace& workspace, const std::string& name, const std::string& phase,
                   std::vector<Table> runs) {
  ExternalMerge merge(
      workspace,
      {.name = name, .phase = phase, .items = ItemKind::kStrings, .runs = std::move(runs)});
  return Concatenate(std::move(merge).Run<Table>([&](const MergeInput& input, Task& task) {
    return MergeStringRange(input, task, workspace.job().progress());
  }));
}

}  // namespace ingot
