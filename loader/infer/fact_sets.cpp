#include "loader/infer/fact_sets.h"

#include <algorithm>

#include "loader/infer/fact_store.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot::infer {
namespace {

// The memory for a task's writers and cursors, and the minimum that it needs beyond those.
constexpr uint64_t kTaskOverheadBytes = 3 * kMiB;
constexpr uint64_t kMinTaskBytes = 4 * kMiB;
// Up to this many old sets are left unmerged. Each set costs a join one seek for each batch, but
// merging two sets costs a pass over both.
constexpr size_t kMaxUnmergedSets = 6;

struct NewFacts {
  Table pso;
  std::vector<Table> pos;
  RuleStats stats;

  static auto Fields(auto& self) { return std::tie(self.pso, self.pos, self.stats); }
};

NewFacts WriteNewFacts(const MergeInput& input, const Facts& facts, Job& job, Task& task) {
  FactStore store(job.files(), facts, 0);
  RowWriter pso(task.new_file());
  FactSorter pos(task.new_file(), input.spare_memory);
  const Row end = input.range.to.empty() ? Row{~uint64_t{0}} : RowOfKey(input.range.to);
  NewFacts found;
  Rows kept(2 * kRowsPerBlock);
  Row last{};
  ReadRows(input, job.progress(), [&](RowSpan rows) {
    const size_t count = rows.LowerBound(end);
    kept.Resize(0);
    for (size_t i = 0; i < count; ++i) {
      if (!SameFact(rows[i], last)) kept.Add(last = rows[i]);
    }
    store.RemoveKnown(kept);
    const RowSpan added = kept.span();
    pso.Add(added);
    for (size_t i = 0; i < added.size; ++i) pos.Add(Swapped(added[i]));
    found.stats.Count(added);
    job.progress().Advance(0, added.size);
    return count == rows.size;
  });
  found.pso = std::move(pso).Finish();
  found.pos = std::move(pos).Finish();
  return found;
}

Table MergeFacts(Workspace& workspace, const std::string& name, std::vector<Table> runs) {
  if (runs.size() == 1) return std::move(runs[0]);
  return MergeDistinct(workspace, name, kInferPhase, std::move(runs));
}

// The rows [first, end) of one order of a FactSet.
struct FactRange {
  size_t set;
  Order order;
  uint64_t first;
  uint64_t end;
};

std::vector<FactRange> SplitFactSets(Workspace& workspace, const std::string& name,
                                     std::span<const FactSet> sets) {
  const auto rows_per_task = workspace.stages().Memoize<uint64_t>(name + "/plan", [&] {
    uint64_t rows = 0;
    for (const FactSet& set : sets) rows += set.pso.items() + set.pos.items();
    return std::max(workspace.tuning().min_task_items,
                    std::min(rows / (4 * workspace.cluster().total_threads()), uint64_t{1} << 24));
  });
  std::vector<FactRange> ranges;
  for (size_t set = 0; set < sets.size(); ++set) {
    for (const Order order : {kPso, kPos}) {
      const uint64_t rows = sets[set].in(order).items();
      for (uint64_t first = 0; first < rows; first += rows_per_task) {
        ranges.push_back({set, order, first, std::min(first + rows_per_task, rows)});
      }
    }
  }
  return ranges;
}

}  // namespace

BudgetedStage::BudgetedStage(Job& job, std::string name, size_t tasks, uint64_t shared_bytes)
    : stage{.name = std::move(name), .phase = kInferPhase, .tasks = tasks} {
  constexpr uint64_t kMinTotalBytes = kTaskOverheadBytes + kMinTaskBytes;
  const uint64_t memory = std::max(job.memory(), shared_bytes + kMinTotalBytes) - shared_bytes;
  stage.workers = std::clamp<uint64_t>(std::min<uint64_t>(memory / kMinTotalBytes, tasks), 1,
                                       job.threads().count());
  task_bytes = memory / stage.workers - kTaskOverheadBytes;
}

void AddFactSet(Workspace& workspace, const std::string& name, std::vector<Table> runs,
                Facts& facts) {
  ExternalMerge merge(workspace,
                      {.name = name + "/pso", .phase = kInferPhase, .runs = std::move(runs)});
  FactSet set;
  std::vector<Table> pos;
  RuleStats stats;
  const auto write_new_facts = [&](const MergeInput& input, Task& task) {
    return WriteNewFacts(input, facts, workspace.job(), task);
  };
  for (NewFacts& found : std::move(merge).Run<NewFacts>(write_new_facts)) {
    set.pso.Append(std::move(found.pso));
    std::ranges::move(found.pos, std::back_inserter(pos));
    stats.AddSameRound(found.stats);
  }
  if (pos.empty()) return;
  set.pos = MergeFacts(workspace, name + "/pos", std::move(pos));
  facts.sets.push_back(std::move(set));
  facts.stats.Add(stats);
}

void MergeOldFactSets(Workspace& workspace, const std::string& name, Facts& facts) {
  if (facts.first_new <= 1 + kMaxUnmergedSets) return;
  const auto begin = facts.sets.begin() + 1;
  const auto end = facts.sets.begin() + static_cast<ptrdiff_t>(facts.first_new);
  std::ranges::stable_sort(begin, end, std::greater(),
                           [](const FactSet& set) { return set.pso.items(); });
  // The merge starts at the largest set that is at most twice the total size of the smaller ones.
  auto first = end;
  uint64_t smaller = 0;
  for (auto set = end; set-- != begin; smaller += set->pso.items()) {
    if (set->pso.items() <= 2 * smaller) first = set;
  }
  if (end - first < 2) return;
  const auto merge = [&](Order order, const char* suffix) {
    std::vector<Table> runs;
    for (auto set = first; set != end; ++set) runs.push_back(set->in(order));
    return MergeFacts(workspace, name + suffix, std::move(runs));
  };
  *first = {merge(kPso, "/pso"), merge(kPos, "/pos")};
  facts.first_new -= static_cast<uint64_t>(end - first - 1);
  facts.sets.erase(first + 1, end);
}

FilterResult FilterFactSets(Workspace& workspace, const std::string& name,
                            std::span<const FactSet> sets, uint64_t shared_bytes,
                            const std::function<FactFilter()>& new_filter) {
  Job& job = workspace.job();
  const std::vector<FactRange> ranges = SplitFactSets(workspace, name, sets);
  const BudgetedStage budgeted(job, name, ranges.size(), shared_bytes);
  using TaskResult = std::pair<Table, std::vector<Table>>;
  auto results = workspace.stages().Run<TaskResult>(budgeted.stage, [&](size_t index, Task& task) {
    const FactRange& range = ranges[index];
    const TableReader reader(job.files(), sets[range.set].in(range.order));
    const FactFilter filter = new_filter();
    RowWriter writer(task.new_file());
    FactSorter added(task.new_file(), budgeted.task_bytes / 2);
    Rows kept(2 * kRowsPerBlock);
    ScanRange{reader, range.first, range.end, 0, job.progress()}.ForEachRowBatch([&](RowSpan rows) {
      kept.Resize(0);
      filter(range.order, rows, kept, added);
      writer.Add(kept.span());
    });
    return TaskResult{std::move(writer).Finish(), std::move(added).Finish()};
  });
  FilterResult filtered{std::vector<FactSet>(sets.size())};
  for (size_t i = 0; i < results.size(); ++i) {
    FactSet& set = filtered.sets[ranges[i].set];
    (ranges[i].order == kPso ? set.pso : set.pos).Append(std::move(results[i].first));
    std::ranges::move(results[i].second, std::back_inserter(filtered.added));
  }
  return filtered;
}

void ReleaseFactSets(Workspace& workspace, std::span<const FactSet> sets) {
  std::vector<Table> tables;
  for (const FactSet& set : sets) tables.insert(tables.end(), {set.pso, set.pos});
  workspace.stages().ReleaseFiles(PathsOf(tables));
}

}  // namespace ingot::infer
