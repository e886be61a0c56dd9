// Rewrites an image without unused terms and with denser compression (edit.h).

#include "loader/build/merge_runs.h"
#include "loader/rewrite/add_index.h"
#include "loader/rewrite/prune_terms.h"
#include "tools/storage/edit/run_edit.h"

namespace ingot {
namespace {

// Looking up one term decompresses its block, so larger blocks would slow down queries.
constexpr StringCoding kDenseCoding{.block_bytes = 64 * kKiB, .zstd_level = 15};

}  // namespace

EditReport Compact(const EditPlan& plan, Job& job) {
  EditSpec spec{.command = "compact"};
  spec.build = [&](Workspace& workspace, const StoredImage& old, RemoveReport& report) {
    Manifest& manifest = report.edit.after;
    const PrunedTables pruned = PruneTerms(workspace, "used", old.Locate(kDictionaryTable),
                                           old.Locate("pso"), kDenseCoding);
    AddTable(workspace, std::string(kDictionaryTable), pruned.dictionary, manifest);
    MergeIndex(workspace, "pso", {pruned.pso}, manifest);
    AddMissingIndexes(workspace, old.manifest.indexes(), manifest);
  };
  return RunEdit(plan, spec, job).edit;
}

}  // namespace ingot
