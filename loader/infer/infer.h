#pragma once

// Inference, between sorting the statements and writing an image's tables (docs/inference.md).

#include <string>
#include <vector>

#include "loader/infer/rule_set.h"
#include "loader/rewrite/revision.h"

namespace ingot {

// A stage: the IRIs and literals that `rule_set` adds to a dictionary, as a run. Merging them with
// the other terms saves Infer a renumbering.
Table TermsOfRules(Workspace& workspace, const RuleSet& rule_set);

struct ExplicitStatements {
  Table dictionary;
  std::vector<Table> pso;                 // Runs.
  std::optional<std::vector<Table>> pos;  // Without these, they are made from the others.
};

// Adds the dictionary, pso and pos to `manifest`, with all that follows from `statements`, which it
// releases. Requires: the rule set is not empty. Throws Refusal if the rules do not end, or if a
// check fails that was asked for.
InferenceReport Infer(Workspace& workspace, const Inference& inference,
                      ExplicitStatements statements, Manifest& manifest);

// An image as a load of its explicit statements would have made it, in tables of the workspace,
// but with only its dictionary and pso. One without a rule set stays as it is.
StoredImage WithoutInference(Workspace& workspace, const std::string& name,
                             const StoredImage& image);

}  // namespace ingot
