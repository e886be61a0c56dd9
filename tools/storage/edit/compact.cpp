// Rewrites an image densely (edit.h).

#include "tools/storage/edit/prune.h"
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
    Table pso = PruneTerms(workspace, old.Locate(kDictionaryTable), old.Locate("pso"), kDenseCoding,
                           manifest);
    AddIndexesLike(workspace, old.manifest, {std::move(pso)}, manifest);
  };
  return Revise(plan, change, job).edit;
}

}  // namespace ingot
