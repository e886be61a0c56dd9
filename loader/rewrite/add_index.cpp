#include "loader/rewrite/add_index.h"

#include "format/image/index_names.h"
#include "format/image/lookup_tables.h"
#include "loader/build/add_table.h"
#include "loader/build/merge_runs.h"
#include "loader/rewrite/term_scan.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"

namespace ingot {
namespace {

void SpillInOrder(const ScanRange& range, const IndexOrder& from, const IndexOrder& to,
                  RowSpiller& spiller) {
  range.ForEachRowBatch([&](RowSpan rows) {
    for (size_t i = 0; i < rows.size; ++i) {
      const Row row = rows[i];
      spiller.Add(to.ToRow(from.ToStatement(row), StatusOf(row.back())));
    }
  });
}

void SpillPredicateLists(const ScanRange& range, const IndexOrder& from, RowSpiller& spiller) {
  std::array<Row, 2> last{};
  range.ForEachRowBatch([&](RowSpan rows) {
    for (size_t i = 0; i < rows.size; ++i) {
      const std::array<Row, 2> next = PredicateListRows(from.ToStatement(rows[i]));
      for (size_t side = 0; side < next.size(); ++side) {
        if (next[side] != last[side]) spiller.Add(next[side]);
      }
      last = next;
    }
  });
}

void SpillLiterals(const ScanRange& range, RowSpiller& spiller) {
  ForEachTerm(range, [&](Id id, std::string_view term) {
    if (const std::optional<Row> row = LiteralRow(term, id)) spiller.Add(*row);
  });
}

std::vector<Table> MakeIndexRuns(Workspace& workspace, const std::string& name,
                                 const IndexSource& source) {
  const IndexOrder* const order = FindIndexOrder(name);
  if (order == source.order) return {source.rows};
  const ParallelScan scan(workspace, name == kLiteralsTable ? source.dictionary : source.rows,
                          {.name = "sort/" + name, .phase = "sort", .detail = name});
  return scan.MakeRuns([&](const ScanRange& range, Task& task) {
    RowSpiller spiller(task.new_file(), range.spare_memory);
    if (order != nullptr) {
      SpillInOrder(range, *source.order, *order, spiller);
    } else if (name == kLiteralsTable) {
      SpillLiterals(range, spiller);
    } else {
      CHECK(name == kPredicateListsTable);
      SpillPredicateLists(range, *source.order, spiller);
    }
    return std::move(spiller).Finish();
  });
}

// Returns a table that AddTable wrote, with the paths that its parts have before publishing.
Table LocateStagedTable(const Workspace& workspace, const Manifest& manifest,
                        const std::string& name) {
  const StagedFiles staged_files = *workspace.stages().Lookup<StagedFiles>(StagedFilesKey(name));
  Table table = manifest.tables.at(name).table;
  for (Part& part : table.parts) part.path = staged_files.at(part.path);
  return table;
}

}  // namespace

void AddIndex(Workspace& workspace, const std::string& name, const IndexSource& source,
              Manifest& manifest) {
  MergeIndex(workspace, name, MakeIndexRuns(workspace, name, source), manifest);
}

void AddMissingIndexes(Workspace& workspace, const std::vector<std::string>& names,
                       Manifest& manifest) {
  const IndexSource source{LocateStagedTable(workspace, manifest, std::string(kDictionaryTable)),
                           FindIndexOrder("pso"), LocateStagedTable(workspace, manifest, "pso")};
  for (const std::string& name : names) {
    if (!manifest.tables.contains(name)) AddIndex(workspace, name, source, manifest);
  }
}

}  // namespace ingot
