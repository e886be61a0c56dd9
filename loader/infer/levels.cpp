#include "loader/infer/levels.h"

#include <algorithm>

#include "loader/infer/store.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot::infer {
namespace {

// For a task's writers and cursors, and the least that it should have beside those.
constexpr uint64_t kTaskOverheadBytes = 3 * kMiB;
constexpr uint64_t kMinTaskBytes = 4 * kMiB;
// Each level costs a seek for each batch, and merging two costs a pass over both.
constexpr size_t kUnmergedLevels = 6;

struct NewFacts {
  Table pso;
  std::vector<Table> pos;
  Tally tally;

  static auto Fields(auto& self) { return std::tie(self.pso, self.pos, self.tally); }
};

NewFacts KeepNewFacts(const MergeInput& input, const Facts& facts, Job& job, Task& task) {
  Store store(job.files(), facts, 0);
  RowWriter pso(task.new_file());
  FactSorter pos(task.new_file(), input.spare_memory);
  const Row end = input.span.to.empty() ? Row{~uint64_t{0}} : RowOfKey(input.span.to);
  NewFacts found;
  Rows kept(2 * kRowsPerBlock);
  Row last{};
  ReadRows(input, job.progress(), [&](RowSpan rows) {
    const size_t count = rows.LowerBound(end);
    kept.Resize(0);
    for (size_t i = 0; i < count; ++i) {
      if (!SameFact(rows[i], last)) kept.Add(last = rows[i]);
    }
    store.DropKnown(kept);
    const RowSpan added = kept.span();
    pso.Add(added);
    for (size_t i = 0; i < added.size; ++i) pos.Add(Swapped(added[i]));
    found.tally.Count(added);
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

// Some rows of one order of a level.
struct Slice {
  size_t level;
  Order order;
  uint64_t first;
  uint64_t end;
};

std::vector<Slice> SliceLevels(Workspace& workspace, const std::string& name,
                               std::span<const Level> levels) {
  const auto each = workspace.stages().Memoize<uint64_t>(name + "/plan", [&] {
    uint64_t rows = 0;
    for (const Level& level : levels) rows += level.pso.items() + level.pos.items();
    return std::max(workspace.tuning().min_task_items,
                    std::min(rows / (4 * workspace.cluster().total_threads()), uint64_t{1} << 24));
  });
  std::vector<Slice> slices;
  for (size_t level = 0; level < levels.size(); ++level) {
    for (const Order order : {kPso, kPos}) {
      const uint64_t rows = levels[level].in(order).items();
      for (uint64_t first = 0; first < rows; first += each) {
        slices.push_back({level, order, first, std::min(first + each, rows)});
      }
    }
  }
  return slices;
}

}  // namespace

SharedStage::SharedStage(Job& job, std::string name, size_t tasks, uint64_t held_bytes)
    : stage{.name = std::move(name), .phase = kInferPhase, .tasks = tasks} {
  constexpr uint64_t kLeast = kTaskOverheadBytes + kMinTaskBytes;
  const uint64_t memory = std::max(job.memory(), held_bytes + kLeast) - held_bytes;
  stage.workers =
      std::clamp<uint64_t>(std::min<uint64_t>(memory / kLeast, tasks), 1, job.threads().count());
  task_bytes = memory / stage.workers - kTaskOverheadBytes;
}

void AddLevel(Workspace& workspace, const std::string& name, std::vector<Table> runs,
              Facts& facts) {
  ExternalMerge last(workspace,
                     {.name = name + "/pso", .phase = kInferPhase, .runs = std::move(runs)});
  Level level;
  std::vector<Table> pos;
  Tally tally;
  const auto keep = [&](const MergeInput& input, Task& task) {
    return KeepNewFacts(input, facts, workspace.job(), task);
  };
  for (NewFacts& found : std::move(last).Run<NewFacts>(keep)) {
    level.pso.Append(std::move(found.pso));
    std::ranges::move(found.pos, std::back_inserter(pos));
    tally.AddShare(found.tally);
  }
  if (pos.empty()) return;
  level.pos = MergeFacts(workspace, name + "/pos", std::move(pos));
  facts.levels.push_back(std::move(level));
  facts.tally.AddRounds(tally);
}

void MergeOldLevels(Workspace& workspace, const std::string& name, Facts& facts) {
  if (facts.first_new <= 1 + kUnmergedLevels) return;
  const auto begin = facts.levels.begin() + 1;
  const auto end = facts.levels.begin() + static_cast<ptrdiff_t>(facts.first_new);
  std::ranges::stable_sort(begin, end, std::greater(),
                           [](const Level& level) { return level.pso.items(); });
  // From the largest that those after it outweigh.
  auto first = end;
  uint64_t smaller = 0;
  for (auto level = end; level-- != begin; smaller += level->pso.items()) {
    if (level->pso.items() <= 2 * smaller) first = level;
  }
  if (end - first < 2) return;
  const auto merge = [&](Order order, const char* suffix) {
    std::vector<Table> runs;
    for (auto level = first; level != end; ++level) runs.push_back(level->in(order));
    return MergeFacts(workspace, name + suffix, std::move(runs));
  };
  *first = {merge(kPso, "/pso"), merge(kPos, "/pos")};
  facts.first_new -= static_cast<uint64_t>(end - first - 1);
  facts.levels.erase(first + 1, end);
}

Sifted SiftLevels(Workspace& workspace, const std::string& name, std::span<const Level> levels,
                  uint64_t held_bytes, const std::function<Sieve()>& new_sieve) {
  Job& job = workspace.job();
  const std::vector<Slice> slices = SliceLevels(workspace, name, levels);
  const SharedStage shared(job, name, slices.size(), held_bytes);
  using Piece = std::pair<Table, std::vector<Table>>;
  std::vector<Piece> pieces = workspace.stages().Run<Piece>(shared.stage, [&](size_t index, Task& task) {
    const Slice& slice = slices[index];
    const TableReader reader(job.files(), levels[slice.level].in(slice.order));
    const Sieve sieve = new_sieve();
    RowWriter writer(task.new_file());
    FactSorter others(task.new_file(), shared.task_bytes / 2);
    Rows kept(2 * kRowsPerBlock);
    ScanRange{reader, slice.first, slice.end, 0, job.progress()}.ForEachRows([&](RowSpan rows) {
      kept.Resize(0);
      sieve(slice.order, rows, kept, others);
      writer.Add(kept.span());
    });
    return Piece{std::move(writer).Finish(), std::move(others).Finish()};
  });
  Sifted sifted{std::vector<Level>(levels.size())};
  for (size_t i = 0; i < pieces.size(); ++i) {
    Level& level = sifted.levels[slices[i].level];
    (slices[i].order == kPso ? level.pso : level.pos).Append(std::move(pieces[i].first));
    std::ranges::move(pieces[i].second, std::back_inserter(sifted.others));
  }
  return sifted;
}

void ReleaseLevels(Workspace& workspace, std::span<const Level> levels) {
  std::vector<Table> tables;
  for (const Level& level : levels) tables.insert(tables.end(), {level.pso, level.pos});
  workspace.stages().ReleaseFiles(PathsOf(tables));
}

}  // namespace ingot::infer
