#pragma once

// The unit in which every reader returns its output.

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/arena.h"
#include "format/rdf/statement.h"
#include "format/syntax/common/diagnostic.h"

namespace ingot {

// The output of a reader for one range of a document.
struct StatementBatch {
  // The terms point into `arena` or into the parsed text. A term that equals the same term of the
  // previous statement should be the same view, which lets the loader skip its lookup.
  std::vector<Statement> statements;
  Arena arena;
  std::vector<Prefix> prefixes;           // In order of declaration.
  std::vector<Diagnostic> diagnostics;    // In document order.
  std::map<std::string, uint64_t> fixes;  // Counts by kind. Each kind is a key of the report.

  size_t bytes() const { return statements.size() * sizeof(Statement) + arena.bytes(); }

  void Clear() {
    statements.clear();
    arena.Clear();
    prefixes.clear();
    diagnostics.clear();
    fixes.clear();
  }
};

}  // namespace ingot
