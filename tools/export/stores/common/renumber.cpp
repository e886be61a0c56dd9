#include "tools/export/stores/common/renumber.h"

#include <fmt/core.h>

#include <memory>
#include <optional>

#include "base/pages.h"
#include "runtime/ops/external_merge.h"
#include "tools/common/sort_selections.h"

namespace ingot {
namespace {

uint64_t CountKeys(const TableReader& id_map) {
  if (id_map.items() == 0) return 0;
  RowCursor cursor(id_map);
  cursor.SeekOrdinal(id_map.items() - 1);
  return cursor.Peek()[0][0] + 1;
}

// Applies what a Renumbering changes apart from the map.
void Normalize(const Renumbering& renumbering, IdStatement& ids, Status& status) {
  if (ids[kGraph] == renumbering.default_graph_alias) ids[kGraph] = kDefaultGraph;
  if (!renumbering.keeps_status) status = Status::kExplicit;
}

PageArray<uint64_t> ReadIdMap(Job& job, const TableReader& id_map, uint64_t keys) {
  PageArray<uint64_t> new_ids(keys + 1);
  const size_t tasks = job.threads().count();
  job.threads().ForEach(tasks, tasks, [&](size_t task, size_t) {
    const auto start = [&](size_t index) { return RangeStart(0, id_map.items(), index, tasks); };
    const ScanRange range{id_map, start(task), start(task + 1), 0, job.progress()};
    range.ForEachRowBatch([&](RowSpan rows) {
      for (size_t i = 0; i < rows.size; ++i) new_ids[rows.column[0][i]] = rows.column[1][i];
    });
  });
  return new_ids;
}

// Looks up all positions at once.
std::vector<Table> SpillWithArray(Workspace& workspace, const Selection& selection,
                                  const Renumbering& renumbering, const TableReader& id_map) {
  const uint64_t keys = CountKeys(id_map);
  const PageArray<uint64_t> new_ids = ReadIdMap(workspace.job(), id_map, keys);
  const auto new_emitter = [&]() -> RowEmitter {
    return [&](IdStatement ids, Status status, RowSpiller& rows) {
      Normalize(renumbering, ids, status);
      for (size_t position = 0; position < kColumns; ++position) {
        if (ids[position] == kDefaultGraph) continue;
        ids[position] = new_ids[ids[position] + renumbering.key_offsets[position]];
      }
      rows.Add(renumbering.order.ToRow(ids, status));
    };
  };
  return SpillSelections(workspace, renumbering.name, {selection}, new_emitter,
                         keys * sizeof(uint64_t));
}

// Returns an order that starts with `position`. Only the order for graphs ends with the object.
const IndexOrder& OrderStartingWith(TermPosition position) {
  constexpr std::string_view kNames[] = {"spo", "pso", "osp", "cpso"};
  return *FindIndexOrder(kNames[position]);
}

// Each step renumbers the position by which its input is sorted, and then sorts by the next one.
// Objects come last, so that their ids never share a column with the status.
Table RenumberBySorting(Workspace& workspace, Selection selection, const Renumbering& renumbering,
                        const TableReader& id_map) {
  std::vector<TermPosition> steps{kPredicate, kGraph, kSubject, kObject};
  if (!selection.inferred_graph && (selection.merge_graphs || selection.graph == kDefaultGraph)) {
    std::erase(steps, kGraph);
  }
  // The first step only sorts, unless the selection is in the right order already.
  const ptrdiff_t first = selection.order.positions[0] == steps[0] ? 0 : -1;
  Table table;
  std::optional<TableReader> sorted;
  for (ptrdiff_t step = first; step < std::ssize(steps); ++step) {
    const auto next = static_cast<size_t>(step + 1);
    const IndexOrder& order =
        next < steps.size() ? OrderStartingWith(steps[next]) : renumbering.order;
    const auto new_emitter = [&]() -> RowEmitter {
      const auto cursor = std::make_shared<RowCursor>(id_map);
      return [&, cursor, entry = Row{}](IdStatement ids, Status status, RowSpiller& rows) mutable {
        if (step == first) Normalize(renumbering, ids, status);
        if (step >= 0 && ids[steps[next - 1]] != kDefaultGraph) {
          Id& id = ids[steps[next - 1]];
          const uint64_t key = id + renumbering.key_offsets[steps[next - 1]];
          if (key != entry[0]) {
            cursor->Seek({key});
            entry = cursor->Peek()[0];
          }
          id = entry[1];
        }
        rows.Add(order.ToRow(ids, status));
      };
    };
    Table renumbered = SortSelections(workspace, fmt::format("{}/step{}", renumbering.name, next),
                                      {selection}, new_emitter);
    workspace.stages().ReleaseFiles(table.paths());
    table = std::move(renumbered);
    selection = Selection::All(sorted.emplace(workspace.files(), table), order);
  }
  return table;
}

}  // namespace

Table Renumber(Workspace& workspace, const Selection& selection, const Renumbering& renumbering) {
  const std::string& name = renumbering.name;
  // The caller may have released the map once an earlier attempt had finished this function.
  return workspace.stages().Memoize<Table>(name + "/result", [&] {
    const TableReader id_map(workspace.files(), renumbering.id_map);
    const uint64_t memory =
        std::min(workspace.job().memory() / 2, workspace.tuning().max_map_bytes);
    // The two methods have their own stages, so a resumed job may choose the other one.
    const std::string runs_key = name + "/spilled";
    if (!workspace.stages().Lookup<std::vector<Table>>(runs_key) &&
        CountKeys(id_map) * sizeof(uint64_t) > memory) {
      return RenumberBySorting(workspace, selection, renumbering, id_map);
    }
    return MergeDistinct(workspace, name, "merge",
                         workspace.stages().Memoize<std::vector<Table>>(runs_key, [&] {
                           return SpillWithArray(workspace, selection, renumbering, id_map);
                         }));
  });
}

}  // namespace ingot
