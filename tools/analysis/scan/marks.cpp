#include "tools/analysis/scan/marks.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/machine.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "tools/analysis/scan/key_table.h"
#include "tools/common/sorted_rows.h"

namespace ingot::analysis {
namespace {

// Enough for the threads to end together. Each slice costs a seek for each predicate.
constexpr size_t kTasksPerThread = 8;
// Beyond this, a longer run is no cheaper to merge than it is dearer to sort.
constexpr uint64_t kMaxSpillerBytes = 128 * kMiB;

// What is left of the budget is for what is found and, with several windows, for sorting.
uint64_t WindowTerms(uint64_t terms, const Budget& budget, const ScanTuning& tuning) {
  const uint64_t room = budget.left() / sizeof(Mark);
  return std::max<uint64_t>(std::min(terms <= room / 2 ? terms : room / 4, tuning.max_window_terms),
                            1);
}

}  // namespace

Marks::Marks(Job& job, const Triples& triples, Budget& budget, const ScanTuning& tuning)
    : job_(job),
      triples_(triples),
      budget_(budget),
      tuning_(tuning),
      terms_(triples.image().manifest().terms()),
      window_terms_(WindowTerms(terms_, budget, tuning)),
      windows_((terms_ + window_terms_ - 1) / window_terms_),
      loan_(budget, window_terms_ * sizeof(Mark)) {}

Slice Marks::Window(size_t number) const {
  const Id first = 1 + number * window_terms_;
  return {first, std::min(first + window_terms_, terms_ + 1), marks_.data(), 0};
}

size_t Marks::TasksFor(uint64_t items) const {
  return std::clamp<uint64_t>(items / tuning_.work.min_task_items, 1,
                              job_.threads().count() * kTasksPerThread);
}

std::vector<Slice> Marks::SlicesOf(const Slice& window) const {
  // A term stands for a few statements.
  const uint64_t terms = window.end - window.first;
  const size_t count = std::min<uint64_t>(TasksFor(4 * terms), terms);
  std::vector<Slice> slices;
  slices.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    const Id first = ShareStart(window.first, window.end, i, count);
    slices.push_back(
        {first, ShareStart(window.first, window.end, i + 1, count), &window[first], 0});
  }
  return slices;
}

void Marks::Fill(const std::function<void(const Slice&)>& fill, size_t workers, bool keep) {
  if (windows_ > 1 && keep) workspace_ = std::make_unique<Workspace>(job_, tuning_.work);
  job_.progress().BeginPhase("classify", terms_);
  marks_ = PageArray<Mark>(window_terms_);
  for (size_t window = 0; window < windows_; ++window) {
    std::vector<Slice> slices = SlicesOf(Window(window));
    job_.threads().ForEach(slices.size(), workers, [&](size_t index, size_t worker) {
      Slice& slice = slices[index];
      slice.worker = worker;
      std::fill_n(slice.marks, slice.end - slice.first, 0);
      fill(slice);
      job_.progress().Advance(slice.end - slice.first);
    });
    if (workspace_) Store(slices, window);
  }
}

void Marks::Store(const std::vector<Slice>& slices, size_t window) {
  const Stage stage{.name = fmt::format("marks/{}", window), .tasks = slices.size()};
  stored_.Append(Concatenate(workspace_->stages().Run<Table>(stage, [&](size_t index, Task& task) {
    const Slice& slice = slices[index];
    RowWriter writer(task.new_file());
    Rows rows(kRowsPerBlock);
    for (Id id = slice.first; id < slice.end; ++id) {
      if (id == slice.first || slice[id] != slice[id - 1]) rows.Add({id, slice[id]});
      if (rows.full() || id + 1 == slice.end) {
        writer.Add(rows.span());
        rows.Resize(0);
      }
    }
    return std::move(writer).Finish();
  })));
}

Slice Marks::Load(size_t window) {
  if (windows_ == 1) return Window(window);
  if (marks_.data() == nullptr) marks_ = PageArray<Mark>(window_terms_);
  const TableReader stored(job_.files(), stored_);
  const std::vector<Slice> slices = SlicesOf(Window(window));
  job_.threads().ForEach(slices.size(), SIZE_MAX, [&](size_t index, size_t) {
    const Slice& slice = slices[index];
    RowCursor cursor(stored);
    cursor.Seek({slice.first});
    Mark mark = 0;
    for (Id id = slice.first; id < slice.end;) {
      const RowSpan rows = cursor.Next();
      for (size_t i = 0; i < rows.size && id < slice.end; ++i) {
        for (const Id change = std::min(rows.column[0][i], slice.end); id < change;) {
          slice[id++] = mark;
        }
        mark = static_cast<Mark>(rows.column[1][i]);
      }
      while (rows.empty() && id < slice.end) slice[id++] = mark;
    }
  });
  return Window(window);
}

void Marks::Prepare(Side side) {
  if (windows_ <= 1) return;
  // In the other index, this side's far ends are in order, so a window has their marks.
  const Side other = side == kBySubject ? kByObject : kBySubject;
  const TableReader& index = triples_.index(other);
  const size_t threads = job_.threads().count();
  const std::vector<Range> ranges = SplitRows(index, TasksFor(index.items()));
  const uint64_t spiller_bytes = std::min(budget_.left() * 3 / 4 / threads, kMaxSpillerBytes);
  std::vector<Table> runs;
  job_.progress().BeginPhase("sort", index.items());
  for (size_t number = 0; number < windows_; ++number) {
    const Slice window = Load(number);
    std::atomic<size_t> next = 0;
    const auto spill = [&](size_t, Task& task) {
      RowSpiller spiller(task.new_file(), spiller_bytes);
      PairReader reader(triples_, other, job_.progress());
      for (size_t r = 0; (r = next++) < ranges.size();) {
        reader.ForEach(
            {ranges[r].from, ranges[r].to, window.first, window.end}, [&](const Pairs& pairs) {
              for (size_t i = 0; i < pairs.size; ++i) {
                const Id far = pairs.near[i];
                spiller.Add({pairs.predicate, pairs.far[i], window[far], far << kStatusBits});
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
  // The merge takes all of the job's memory, but for what has been found.
  marks_ = {};
  if (const uint64_t found = budget_.used() - window_terms_ * sizeof(Mark);
      found > set_aside_ + kMiB) {
    job_.ReserveMemory(found - set_aside_, "This image");
    set_aside_ = found;
  }
  joined_[side] =
      MergeDistinct(*workspace_, fmt::format("joined/{}", int{side}), "merge", std::move(runs));
  ReturnFreedMemory();
}

void Marks::Scan(Side side, const std::string& phase, size_t workers,
                 const std::function<void(const MarkedPairs&)>& take) {
  Progress& progress = job_.progress();
  const bool joined = windows_ > 1;
  const TableReader joined_rows(job_.files(), joined_[side]);
  const TableReader& table = joined ? joined_rows : triples_.index(side);
  const std::vector<Range> ranges = SplitRows(table, TasksFor(table.items()));
  progress.BeginPhase(phase, table.items());
  for (size_t number = 0; number < windows_; ++number) {
    const Slice window = Load(number);
    job_.threads().ForEach(ranges.size(), workers, [&](size_t r, size_t worker) {
      PairReader reader =
          joined ? PairReader(table, progress) : PairReader(triples_, side, progress);
      std::array<Mark, kRowsPerBlock> near{};
      std::array<Mark, kRowsPerBlock> far{};
      reader.ForEach(
          {ranges[r].from, ranges[r].to, window.first, window.end}, [&](const Pairs& pairs) {
            // In a loop of their own, the cache misses overlap.
            for (size_t i = 0; i < pairs.size; ++i) {
              near[i] = window[pairs.near[i]];
              far[i] = joined ? static_cast<Mark>(pairs.far[i]) : window[pairs.far[i]];
            }
            take({pairs.predicate, pairs.near, near.data(), far.data(), pairs.size, worker});
            progress.Advance(pairs.size, pairs.size);
          });
    });
  }
}

std::vector<Cell> Marks::Cells(const std::function<bool(Id)>& wanted) {
  std::vector<KeyTable> counts;
  while (counts.size() < job_.threads().count()) counts.emplace_back(budget_);
  Scan(kBySubject, "count", SIZE_MAX, [&](const MarkedPairs& pairs) {
    if (!wanted(pairs.predicate)) return;
    KeyTable& table = counts[pairs.worker];
    for (size_t i = 0; i < pairs.size; ++i) ++table.At(pairs.Ends(i, kBySubject), pairs.predicate);
  });
  for (; counts.size() > 1; counts.pop_back()) {
    counts.back().ForEach(
        [&](const KeyTable::Entry& cell) { counts[0].At(cell.first, cell.second) += cell.value; });
  }
  budget_.Take(counts[0].size() * sizeof(Cell));
  std::vector<Cell> cells;
  cells.reserve(counts[0].size());
  counts[0].ForEach([&](const KeyTable::Entry& cell) {
    cells.push_back({cell.second, static_cast<Mark>(cell.first >> 32),
                     static_cast<Mark>(cell.first), cell.value});
  });
  std::ranges::sort(cells);
  return cells;
}

}  // namespace ingot::analysis
