#include "loader/rewrite/prune.h"

#include <algorithm>

#include "format/rdf/blank_nodes.h"
#include "loader/build/merge_terms.h"
#include "loader/rewrite/respell.h"
#include "loader/rewrite/translate.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"

namespace ingot {
namespace {

constexpr const char* kPrunePhase = "find unused terms";

// Rows (id). A term's new id is the ordinal of its row, plus one.
Table UsedIds(Workspace& workspace, const std::string& name, const Table& pso) {
  const IndexOrder& order = *FindIndexOrder("pso");
  const ParallelScan stretches(workspace, pso, {.name = name + "/sort", .phase = kPrunePhase});
  std::vector<Table> runs = stretches.MakeRuns([&](const ScanRange& stretch, Task& task) {
    RowSpiller spiller(task.new_file(), stretch.spare_memory);
    // Most repeats are caught here, and the merge drops the others.
    constexpr size_t kSlots = 1 << 16;
    std::vector<Id> recent(kSlots, kDefaultGraph);
    stretch.ForEachRows([&](RowSpan rows) {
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

Table KeepUsed(Workspace& workspace, const std::string& name, const Table& dictionary,
               const Table& used) {
  const TableReader reader(workspace.files(), used);
  const ParallelScan stretches(workspace, dictionary,
                               {.name = name + "/terms", .phase = kPrunePhase});
  Table kept = Concatenate(stretches.Run<Table>([&](const ScanRange& stretch, Task& task) {
    RowCursor ids(reader);
    ids.Seek({stretch.first + 1});
    TermRunWriter writer(task.new_file());
    stretch.ForEachTerm([&](Id id, std::string_view term) {
      if (ids.Peek().empty() || ids.Peek().column[0][0] != id) return;
      writer.Add(term);
      ids.Skip(1);
    });
    return std::move(writer).Finish();
  }));
  if (kept.items() != used.items()) {
    throw Error("damaged: an index has an id that the dictionary does not");
  }
  workspace.stages().ReleaseFiles(dictionary.paths());
  return kept;
}

Table CloseGapsInScopes(Workspace& workspace, const std::string& name, Table terms) {
  const BlankScopes found = FindScopes(workspace, name + "/scopes", terms);
  // Shared labels are the user's, even where they look like names with a scope.
  const bool shared = found.has_shared_labels;
  const std::vector<uint64_t>& scopes = found.of(shared);
  if (scopes.empty() || scopes.back() + 1 == scopes.size()) return terms;
  Table closed = RespellBlankNodes(workspace, name + "/respell", terms, [&](std::string_view term) {
    return ReplaceScopes(term, shared, [&](uint64_t scope) {
      return static_cast<uint64_t>(std::ranges::lower_bound(scopes, scope) - scopes.begin());
    });
  });
  workspace.stages().ReleaseFiles(terms.paths());
  return closed;
}

}  // namespace

Pruned PruneTerms(Workspace& workspace, const std::string& name, const Table& dictionary,
                  const Table& pso, const StringCoding& coding) {
  const Table used = UsedIds(workspace, name, pso);
  Table terms = CloseGapsInScopes(workspace, name, KeepUsed(workspace, name, dictionary, used));
  const MergedTerms merged =
      MergeTerms(workspace, {std::move(terms)}, {}, coding, name + "/dictionary");
  workspace.stages().ReleaseFiles(merged.ids.paths());

  IdChange change{.old_terms = dictionary.items(), .new_terms = used.items()};
  change.read = [&](const IdChange::Take& take) {
    Id new_id = 0;
    ForEachRow(workspace.job(), used, [&](const Row& row) { take(row[0], ++new_id); });
  };
  Table translated = std::move(TranslateIndexes(workspace, name + "/ids", {pso}, change)[0][0]);
  workspace.stages().ReleaseFiles(used.paths());
  return {merged.dictionary, std::move(translated)};
}

}  // namespace ingot
