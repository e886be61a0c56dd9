#include "loader/rewrite/translate.h"

#include <fmt/core.h>

#include <mutex>
#include <optional>

#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"

namespace ingot {
namespace {

constexpr const char* kRenumberPhase = "renumber";

// One reading of the indexes, which translates one range of ids. The first lifts the ids above its
// range over all new ones. So later passes can tell the two apart, and rows stay sorted in between.
class Pass {
 public:
  Pass(Workspace& workspace, const std::string& name, const IdChange& change, Id first,
       uint64_t map_bytes)
      : change_(change), first_(first) {
    range_ = workspace.stages().Memoize<Range>(name + "/range", [&] {
      workspace.job().progress().BeginPhase(kRenumberPhase);
      map_.emplace(change, first, change.old_terms + 1, map_bytes);
      return Range{map_->end(), map_->bytes()};
    });
  }

  Id end() const { return range_.end; }
  uint64_t bytes() const { return range_.bytes; }

  // Thread-safe.
  std::vector<Table> Translate(const ScanRange& stretch, Job& job, Task& task) {
    LoadMap(job);
    Rows translated(2 * kRowsPerBlock);
    if (change_.keeps_order) {
      RowWriter writer(task.new_file());
      stretch.ForEachRows([&](RowSpan rows) { writer.Add(Translate(rows, translated)); });
      return {std::move(writer).Finish()};
    }
    RowSpiller spiller(task.new_file(), stretch.spare_memory);
    stretch.ForEachRows([&](RowSpan rows) {
      rows = Translate(rows, translated);
      for (size_t i = 0; i < rows.size; ++i) spiller.Add(rows[i]);
    });
    return std::move(spiller).Finish();
  }

 private:
  struct Range {
    Id end = 0;
    uint64_t bytes = 0;

    static auto Fields(auto& self) { return std::tie(self.end, self.bytes); }
  };

  // Not before a task needs it: once all are done, what it is read from is released.
  void LoadMap(Job& job) {
    const std::lock_guard lock(mutex_);
    if (map_) return;
    job.RequireMemory(range_.bytes + 8 * kMiB, "Resuming this work");
    map_.emplace(change_, first_, range_.end, range_.bytes);
  }

  RowSpan Translate(RowSpan rows, Rows& into) const {
    const IdMap& map = *map_;
    const Id lift = first_ == 0 ? 0 : change_.new_terms + 1;
    const Id first = first_;
    const uint64_t size = range_.end - first_;
    for (size_t c = 0; c < kColumns; ++c) {
      const int shift = c + 1 == kColumns ? kStatusBits : 0;
      uint64_t* const to = into.column(c);
      for (size_t i = 0; i < rows.size; ++i) {
        const uint64_t value = rows.column[c][i];
        const Id id = value >> shift;
        const Id next = id - lift - first < size ? map[id - lift] : Untranslated(id);
        to[i] = value + ((next - id) << shift);
      }
    }
    into.Resize(rows.size);
    return into.span();
  }

  Id Untranslated(Id id) const {
    if (first_ > 0) return id;
    if (id > change_.old_terms) {
      throw Error(fmt::format("damaged: an index has the id {}, and the dictionary does not", id));
    }
    return id + change_.new_terms + 1;
  }

  const IdChange& change_;
  Id first_;
  Range range_;
  std::mutex mutex_;
  std::optional<IdMap> map_;
};

}  // namespace

std::function<void(const IdChange::Take&)> ReadIdsOfRuns(Job& job, const TermIds& ids,
                                                         uint64_t first, uint64_t count) {
  return [&job, &ids, first, count](const IdChange::Take& take) {
    Id old_id = 0;
    for (uint64_t run = first; run < first + count; ++run) {
      ids.Read(job.files(), run, [&](std::span<const Id> some) {
        job.progress().ThrowIfStopRequested();
        for (const Id id : some) take(++old_id, id);
      });
    }
  };
}

std::vector<std::vector<Table>> TranslateIndexes(Workspace& workspace, const std::string& name,
                                                 const std::vector<Table>& indexes,
                                                 const IdChange& change, uint64_t map_bytes) {
  std::vector<std::vector<Table>> runs;
  runs.reserve(indexes.size());
  for (const Table& index : indexes) runs.push_back({index});
  if (change.old_terms == 0 || (change.keeps_order && change.old_terms == change.new_terms)) {
    return runs;
  }
  Job& job = workspace.job();
  for (Id first = 0; first <= change.old_terms;) {
    const std::string pass_name = fmt::format("{}/{}", name, first);
    Pass pass(workspace, pass_name, change, first,
              map_bytes > 0 ? map_bytes : workspace.cluster().min_memory() / 2);
    for (size_t i = 0; i < runs.size(); ++i) {
      const Table rows = Concatenate(std::move(runs[i]));
      const ParallelScan stretches(workspace, rows,
                                   {.name = fmt::format("{}/{}", pass_name, i),
                                    .phase = kRenumberPhase,
                                    .held_bytes = pass.bytes()});
      runs[i] = stretches.MakeRuns(
          [&](const ScanRange& stretch, Task& task) { return pass.Translate(stretch, job, task); });
      if (change.keeps_order) runs[i] = {Concatenate(std::move(runs[i]))};
      workspace.stages().ReleaseFiles(rows.paths());
    }
    first = pass.end();
  }
  return runs;
}

}  // namespace ingot
