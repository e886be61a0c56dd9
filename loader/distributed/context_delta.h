#pragma once

// Predicts the parser context (base, prefixes and open graph) at the start of each split of a
// Turtle, TriG or N3 file, by a scan that is much cheaper than parsing. A wrong prediction only
// costs time, because it is validated later.

#include <optional>
#include <string>
#include <tuple>

#include "base/progress.h"
#include "format/stream/documents.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot::parse {

// The changes that a range of text makes to the parser context.
struct ContextDelta {
  std::string directives;  // The last directive for each prefix and for the base, in text order.
  // Set if the range has braces: the text that opens the graph in which the range ends, or an empty
  // string if it ends outside any graph.
  std::optional<std::string> graph;

  // Scans the text between the offsets `from` and `to`.
  // Requires: a statement starts at `from`, and `document.plain_file` is set.
  static ContextDelta Of(const InputDocument& document, uint64_t from, uint64_t to,
                         const Progress& progress);

  // Returns the context of `before` with these changes applied. The result has no valid position.
  TextState Apply(const TextState& before, ReadOptions options, TextParser& parser) const;

  static auto Fields(auto& self) { return std::tie(self.directives, self.graph); }
};

// Returns whether the base, the prefixes and the open graph are equal.
bool SameContext(const TextState& a, const TextState& b);

}  // namespace ingot::parse
