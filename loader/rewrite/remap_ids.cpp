#include "loader/rewrite/remap_ids.h"

#include <fmt/core.h>

#include <optional>

#include "base/mutex.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"

namespace ingot {
namespace {

constexpr const char* kRenumberPhase = "renumber";

// One pass over the indexes, which remaps one range of ids. The first pass adds an offset to the
// ids beyond its range that makes them greater than all new ids. Later passes can then tell old ids
// from new ones, and the rows stay sorted between passes.
class RemapPass {
 public:
  RemapPass(Workspace& workspace, const std::string& name, const IdRemapping& remapping, Id first,
            uint64_t map_bytes)
      : remapping_(remapping), first_(first) {
    range_ = workspace.stages().Memoize<IdRange>(name + "/range", [&] {
      workspace.job().progress().BeginPhase(kRenumberPhase);
      const MutexLock lock(mutex_);
      map_.emplace(remapping, first, remapping.old_terms + 1, map_bytes);
      return IdRange{map_->end(), map_->bytes()};
    });
  }

  Id end() const { return range_.end; }
  uint64_t bytes() const { return range_.bytes; }

  // Returns the remapped rows of `range` as sorted runs. Thread-safe.
  std::vector<Table> Remap(const ScanRange& range, Job& job, Task& task) {
    const IdMap& map = LoadMap(job);
    Rows remapped(2 * kRowsPerBlock);
    if (remapping_.preserves_order) {
      RowWriter writer(task.new_file());
      range.ForEachRowBatch([&](RowSpan rows) { writer.Add(Remap(map, rows, remapped)); });
      return {std::move(writer).Finish()};
    }
    RowSpiller spiller(task.new_file(), range.spare_memory);
    range.ForEachRowBatch([&](RowSpan rows) {
      rows = Remap(map, rows, remapped);
      for (size_t i = 0; i < rows.size; ++i) spiller.Add(rows[i]);
    });
    return std::move(spiller).Finish();
  }

 private:
  struct IdRange {
    Id end = 0;
    uint64_t bytes = 0;

    static auto Fields(auto& self) { return std::tie(self.end, self.bytes); }
  };

  // A resumed job builds the map only when a task needs it. If all tasks are done, the files that
  // the map is built from may have been released. Once built, the map never changes.
  const IdMap& LoadMap(Job& job) {
    const MutexLock lock(mutex_);
    if (!map_) {
      job.RequireMemory(range_.bytes + 8 * kMiB, "Resuming this work");
      map_.emplace(remapping_, first_, range_.end, range_.bytes);
    }
    return *map_;
  }

  RowSpan Remap(const IdMap& map, RowSpan rows, Rows& into) const {
    const Id offset = first_ == 0 ? 0 : remapping_.new_terms + 1;
    const Id first = first_;
    const uint64_t size = range_.end - first_;
    for (size_t c = 0; c < kColumns; ++c) {
      const int shift = c + 1 == kColumns ? kStatusBits : 0;
      uint64_t* const to = into.column(c);
      for (size_t i = 0; i < rows.size; ++i) {
        const uint64_t value = rows.column[c][i];
        const Id id = value >> shift;
        const Id next = id - offset - first < size ? map[id - offset] : MapOutOfRange(id);
        to[i] = value + ((next - id) << shift);
      }
    }
    into.Resize(rows.size);
    return into.span();
  }

  Id MapOutOfRange(Id id) const {
    if (first_ > 0) return id;
    if (id > remapping_.old_terms) {
      throw Error(
          fmt::format("damaged: an index contains the id {}, which is not in the dictionary", id));
    }
    return id + remapping_.new_terms + 1;
  }

  const IdRemapping& remapping_;
  Id first_;
  IdRange range_;
  Mutex mutex_;
  std::optional<IdMap> map_ GUARDED_BY(mutex_);
};

}  // namespace

std::function<void(const IdRemapping::Visitor&)> IdPairsOfRuns(Job& job, const TermIds& ids,
                                                               uint64_t first, uint64_t count) {
  return [&job, &ids, first, count](const IdRemapping::Visitor& visit) {
    Id old_id = 0;
    for (uint64_t run = first; run < first + count; ++run) {
      ids.Read(job.files(), run, [&](std::span<const Id> batch) {
        job.progress().ThrowIfStopRequested();
        for (const Id id : batch) visit(++old_id, id);
      });
    }
  };
}

std::vector<std::vector<Table>> RemapIndexes(Workspace& workspace, const std::string& name,
                                             const std::vector<Table>& indexes,
                                             const IdRemapping& remapping, uint64_t map_bytes) {
  std::vector<std::vector<Table>> runs;
  runs.reserve(indexes.size());
  for (const Table& index : indexes) runs.push_back({index});
  if (remapping.old_terms == 0 ||
      (remapping.preserves_order && remapping.old_terms == remapping.new_terms)) {
    return runs;
  }
  Job& job = workspace.job();
  for (Id first = 0; first <= remapping.old_terms;) {
    const std::string pass_name = fmt::format("{}/{}", name, first);
    RemapPass pass(workspace, pass_name, remapping, first,
                   map_bytes > 0 ? map_bytes : workspace.cluster().min_memory() / 2);
    for (size_t i = 0; i < runs.size(); ++i) {
      const Table rows = Concatenate(std::move(runs[i]));
      const ParallelScan scan(workspace, rows,
                              {.name = fmt::format("{}/{}", pass_name, i),
                               .phase = kRenumberPhase,
                               .shared_bytes = pass.bytes()});
      runs[i] = scan.MakeRuns(
          [&](const ScanRange& range, Task& task) { return pass.Remap(range, job, task); });
      if (remapping.preserves_order) runs[i] = {Concatenate(std::move(runs[i]))};
      workspace.stages().ReleaseFiles(rows.paths());
    }
    first = pass.end();
  }
  return runs;
}

}  // namespace ingot
