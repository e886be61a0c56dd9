#pragma once

// Changes to the spelling of terms, above all to the scopes of blank nodes
// (format/rdf/blank_nodes.h).

#include <functional>
#include <string>
#include <vector>

#include "runtime/workspace.h"

namespace ingot {

// Calls `visit` with `term` in pieces: a triple term as the terms inside it, at any depth, and the
// brackets and spaces between them, and any other term whole.
void ForEachPiece(std::string_view term, const std::function<void(std::string_view)>& visit);

// What the blank nodes of a dictionary are called, those inside triple terms included.
struct BlankScopes {
  // Both ascend strictly.
  std::vector<uint64_t> of_documents;
  std::vector<uint64_t> of_shared;  // Of the anonymous nodes among shared labels.
  bool has_shared_labels = false;   // Whether any lacks a scope of the first kind.

  bool any() const { return has_shared_labels || !of_documents.empty(); }
  const std::vector<uint64_t>& of(bool shared) const { return shared ? of_shared : of_documents; }
  // The scope above all that are taken.
  uint64_t Next(bool shared) const;

  static auto Fields(auto& self) {
    return std::tie(self.of_documents, self.of_shared, self.has_shared_labels);
  }
};

// A stage, with a `name` as in Stage. `terms` is a dictionary or a run.
BlankScopes FindScopes(Workspace& workspace, const std::string& name, const Table& terms);

// Gives a blank node or a triple term its new spelling. It must keep the order of terms.
using Respell = std::function<std::string(std::string_view)>;

// A stage: makes a run of all `terms`, with the same ordinals. It releases nothing.
Table RespellBlankNodes(Workspace& workspace, const std::string& name, const Table& terms,
                        const Respell& respell);
// The same for many runs, with a task for each.
std::vector<Table> RespellRuns(Workspace& workspace, const std::string& name,
                               const std::vector<Table>& runs, const Respell& respell);

}  // namespace ingot
