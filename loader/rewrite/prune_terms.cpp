#include "loader/rewrite/prune_terms.h"

#include <algorithm>

#include "format/rdf/blank_nodes.h"
#include "loader/build/merge_terms.h"
#include "loader/rewrite/blank_node_scopes.h"
#include "loader/rewrite/remap_ids.h"
#include "loader/rewrite/term_scan.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"

namespace ingot {
namespace {

constexpr const char* kPrunePhase = "find unused terms";

// Returns one row (id) for each id in `pso`. A term's new id is the ordinal of its row plus one.
Table CollectUsedIds(Workspace& workspace, const std::string& name, const Table& pso) {
  const IndexOrder& order = *FindIndexOrder("pso");
  const ParallelScan scan(workspace, pso, {.name = name + "/sort", .phase = kPrunePhase});
  std::vector<Table> runs = scan.MakeRuns([&](const ScanRange& range, Task& task) {
    RowSpiller spiller(task.new_file(), range.spare_memory);
    // This cache removes most duplicates, and the merge removes the rest.
    constexpr size_t kSlots = 1 << 16;
    std::vector<Id> recent(kSlots, kDefaultGraph);
    range.ForEachRowBatch([&](RowSpan rows) {
      for (size_t i = 0; i < rows.size; ++i) {
        for (const Id id : order.ToStatement(rows[i])) {
          if (id == kDefaultGraph || std::exchange(recent[id % kSlots], id) == id) continue;
          spiller.Add({id, 0, 0, 0});
        }
      }
    });
    return std::move(spiller).Finish();
  });
  return MergeDistinct(workspace, name + "/merge", kPrunePhase, std::move(runs));
}

Table CopyUsedTerms(Workspace& workspace, const std::string& name, const Table& dictionary,
                    const Table& used) {
  const TableReader reader(workspace.files(), used);
  const ParallelScan scan(workspace, dictionary, {.name = name + "/terms", .phase = kPrunePhase});
  Table kept = Concatenate(scan.Run<Table>([&](const ScanRange& range, Task& task) {
    RowCursor ids(reader);
    ids.Seek({range.first + 1});
    StringRunWriter writer(task.new_file());
    ForEachTerm(range, [&](Id id, std::string_view term) {
      if (ids.Peek().empty() || ids.Peek().column[0][0] != id) return;
      writer.Add(term);
      ids.Skip(1);
    });
    return std::move(writer).Finish();
  }));
  if (kept.items() != used.items()) {
    throw Error("damaged: an index contains an id that is not in the dictionary");
  }
  workspace.stages().ReleaseFiles(dictionary.paths());
  return kept;
}

Table CompactScopes(Workspace& workspace, const std::string& name, Table terms) {
  const BlankNodeScopes found = FindScopes(workspace, name + "/scopes", terms);
  // Shared labels belong to the user and must not change, even if they look like scoped labels.
  const bool shared = found.has_shared_labels;
  const std::vector<uint64_t>& scopes = found.scopes(shared);
  if (scopes.empty() || scopes.back() + 1 == scopes.size()) return terms;
  Table compacted =
      RewriteBlankNodes(workspace, name + "/rewrite", terms, [&](std::string_view term) {
        return ReplaceScopes(term, shared, [&](uint64_t scope) {
          return static_cast<uint64_t>(std::ranges::lower_bound(scopes, scope) - scopes.begin());
        });
      });
  workspace.stages().ReleaseFiles(terms.paths());
  return compacted;
}

}  // namespace

PrunedTables PruneTerms(Workspace& workspace, const std::string& name, const Table& dictionary,
                        const Table& pso, const StringCoding& coding) {
  const Table used = CollectUsedIds(workspace, name, pso);
  Table terms = CompactScopes(workspace, name, CopyUsedTerms(workspace, name, dictionary, used));
  const MergedTerms merged =
      MergeTerms(workspace, {.tables = {std::move(terms)}}, coding, name + "/dictionary");
  workspace.stages().ReleaseFiles(merged.ids.paths());

  IdRemapping remapping{.old_terms = dictionary.items(), .new_terms = used.items()};
  remapping.for_each_pair = [&](const IdRemapping::Visitor& visit) {
    Id new_id = 0;
    ForEachRow(workspace.job(), used, [&](const Row& row) { visit(row[0], ++new_id); });
  };
  Table remapped = std::move(RemapIndexes(workspace, name + "/ids", {pso}, remapping)[0][0]);
  workspace.stages().ReleaseFiles(used.paths());
  return {merged.dictionary, std::move(remapped)};
}

}  // namespace ingot
