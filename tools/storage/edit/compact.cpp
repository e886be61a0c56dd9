// Rewrites an image densely (edit.h).

#include "loader/build/merge_runs.h"
#include "loader/rewrite/add_index.h"
#include "loader/rewrite/prune_terms.h"
#include "tools/storage/edit/revise.h"

namespace ingot {
namespace {

// Looking one term up decompresses a block, so larger ones would slow queries down.
constexpr StringCoding kDenseCoding{.block_bytes = 64 * kKiB, .zstd_level = 15};

}  // namespace

EditReport Compact(const EditPlan& plan, Job& job) {
  Change change{.command = "compact"};
  change.make = [&](Workspace& workspace, const StoredImage& old, RemoveReport& report) {
    Manifest& manifest = report.edit.after;
    const PrunedTables pruned = PruneTerms(workspace, "used", old.Locate(kDictionaryTable),
                                     old.Locate("pso"), kDenseCoding);
    AddTable(workspace, std::string(kDictionaryTable), pruned.dictionary, manifest);
    MergeIndex(workspace, "pso", {pruned.pso}, manifest);
    AddMissingIndexes(workspace, old.manifest.indexes(), manifest);
  };
  return Revise(plan, change, job).edit;
}

}  // namespace ingot
