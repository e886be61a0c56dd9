#pragma once

// Finds and rewrites the scopes in the labels of blank nodes (format/rdf/blank_nodes.h), in a
// dictionary or a run of terms.

#include <functional>
#include <string>
#include <vector>

#include "runtime/workspace.h"

namespace ingot {

// Calls `visit` with consecutive substrings of `term`. A triple term is split into the terms inside
// it, at any depth, and the brackets and spaces between them. Any other term is passed unsplit.
void ForEachTermComponent(std::string_view term,
                          const std::function<void(std::string_view)>& visit);

// The scopes that the blank nodes of a dictionary use, including nodes inside triple terms.
struct BlankNodeScopes {
  // Both lists ascend strictly.
  std::vector<uint64_t> document_scopes;  // The scopes of labels that are local to a document.
  std::vector<uint64_t> shared_scopes;  // The scopes of anonymous nodes under --shared-blank-nodes.
  bool has_shared_labels = false;       // Whether any label lacks a document scope.

  bool any() const { return has_shared_labels || !document_scopes.empty(); }
  const std::vector<uint64_t>& scopes(bool shared) const {
    return shared ? shared_scopes : document_scopes;
  }
  // The lowest scope that is greater than all in use.
  uint64_t NextScope(bool shared) const;

  static auto Fields(auto& self) {
    return std::tie(self.document_scopes, self.shared_scopes, self.has_shared_labels);
  }
};

// Scans a dictionary or a run of terms. `name` prefixes the stage names.
BlankNodeScopes FindScopes(Workspace& workspace, const std::string& name, const Table& terms);

// Returns the new form of a blank node or a triple term. It must preserve the order of terms.
using TermRewriter = std::function<std::string(std::string_view)>;

// Runs a stage that copies `terms` with `rewrite` applied. Ordinals do not change, and `terms` is
// not released.
Table RewriteBlankNodes(Workspace& workspace, const std::string& name, const Table& terms,
                        const TermRewriter& rewrite);
// Like RewriteBlankNodes, but for many runs, with one task for each run.
std::vector<Table> RewriteBlankNodesInRuns(Workspace& workspace, const std::string& name,
                                           const std::vector<Table>& runs,
                                           const TermRewriter& rewrite);

}  // namespace ingot
