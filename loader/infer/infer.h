#pragma once

// The entry points of inference (docs/inference.md). It runs between the sort phase and the merge
// phase of a load, and turns runs of explicit statements into runs of their closure.

#include <string>
#include <vector>

#include "loader/build/merge_runs.h"
#include "loader/build/stored_image.h"
#include "loader/infer/rule_set.h"
#include "runtime/workspace.h"

namespace ingot {

// Runs a stage that writes the IRIs and literals that `rule_set` can infer as a run of terms. If
// that run is merged into the dictionary, Infer does not have to remap ids to add them.
Table WriteRuleTerms(Workspace& workspace, const RuleSet& rule_set);

// Replaces `indexes` by runs of pso and pos that also contain the inferred statements. Adds the
// final dictionary, which may have new terms, to `manifest`. Releases its input tables.
//
// Requires: `indexes` is either pso, or pso and pos, and the rule set is not empty. Throws
// JobRejectedError if the rules do not terminate, or if a requested consistency check fails.
InferenceReport Infer(Workspace& workspace, const InferenceConfig& inference, Table dictionary,
                      std::vector<IndexRuns>& indexes, Manifest& manifest);

// Returns the image that a load of only the explicit statements of `image` would give, reduced to
// its dictionary and pso, as temporary tables. An image without a rule set is returned unchanged.
StoredImage StripInferredStatements(Workspace& workspace, const std::string& name,
                                    const StoredImage& image);

}  // namespace ingot
