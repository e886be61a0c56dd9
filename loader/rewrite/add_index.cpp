#include "loader/rewrite/add_index.h"

#include "format/image/index_names.h"
#include "format/image/lookup_tables.h"
#include "loader/build/merge_runs.h"
#include "loader/build/moves.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"

namespace ingot {
namespace {

void SpillInOrder(const ScanRange& stretch, const IndexOrder& from, const IndexOrder& to,
                  RowSpiller& spiller) {
  stretch.ForEachRows([&](RowSpan rows) {
    for (size_t i = 0; i < rows.size; ++i) {
      const Row row = rows[i];
      spiller.Add(to.ToRow(from.ToStatement(row), StatusOf(row.back())));
    }
  });
}

void SpillPredicateLists(const ScanRange& stretch, const IndexOrder& from, RowSpiller& spiller) {
  std::array<Row, 2> last{};
  stretch.ForEachRows([&](RowSpan rows) {
    for (size_t i = 0; i < rows.size; ++i) {
      const std::array<Row, 2> next = PredicateListRows(from.ToStatement(rows[i]));
      for (size_t side = 0; side < next.size(); ++side) {
        if (next[side] != last[side]) spiller.Add(next[side]);
      }
      last = next;
    }
  });
}

void SpillLiterals(const ScanRange& stretch, RowSpiller& spiller) {
  stretch.ForEachTerm([&](Id id, std::string_view term) {
    if (const std::optional<Row> row = LiteralRow(term, id)) spiller.Add(*row);
  });
}

std::vector<Table> RunsOf(Workspace& workspace, const std::string& name,
                          const IndexSource& source) {
  const IndexOrder* const order = FindIndexOrder(name);
  if (order == source.order) return {source.rows};
  const ParallelScan stretches(workspace, name == kLiteralsTable ? source.dictionary : source.rows,
                               {.name = "sort/" + name, .phase = "sort", .detail = name});
  return stretches.MakeRuns([&](const ScanRange& stretch, Task& task) {
    RowSpiller spiller(task.new_file(), stretch.spare_memory);
    if (order != nullptr) {
      SpillInOrder(stretch, *source.order, *order, spiller);
    } else if (name == kLiteralsTable) {
      SpillLiterals(stretch, spiller);
    } else {
      CHECK(name == kPredicateListsTable);
      SpillPredicateLists(stretch, *source.order, spiller);
    }
    return std::move(spiller).Finish();
  });
}

// A table that AddTable made, where it lies until it is published.
Table LocateNewTable(const Workspace& workspace, const Manifest& manifest,
                     const std::string& name) {
  const Moves moves = *workspace.stages().Lookup<Moves>(MovesKey(name));
  Table table = manifest.tables.at(name).table;
  for (Part& part : table.parts) part.path = moves.at(part.path);
  return table;
}

}  // namespace

void AddIndex(Workspace& workspace, const std::string& name, const IndexSource& source,
              Manifest& manifest) {
  MergeIndex(workspace, name, RunsOf(workspace, name, source), manifest);
}

void AddMissingIndexes(Workspace& workspace, const std::vector<std::string>& names,
                       Manifest& manifest) {
  const IndexSource source{LocateNewTable(workspace, manifest, std::string(kDictionaryTable)),
                           FindIndexOrder("pso"), LocateNewTable(workspace, manifest, "pso")};
  for (const std::string& name : names) {
    if (!manifest.tables.contains(name)) AddIndex(workspace, name, source, manifest);
  }
}

}  // namespace ingot
