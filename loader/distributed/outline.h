#pragma once

// What a stretch of Turtle, TriG or N3 does to the text after it, found without parsing. It tells
// a rank from which state to parse its slice of a file. A wrong outline costs only time.

#include <optional>
#include <string>
#include <tuple>

#include "base/progress.h"
#include "format/stream/documents.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot {

struct Outline {
  std::string directives;  // The last for each prefix and for the base, in order.
  // If the stretch has braces: the text that opens the graph in which it ends, or none.
  std::optional<std::string> graph;

  // Of the text from `from`, where a statement starts, up to `to`. Requires: `document` is plain.
  static Outline Of(const Document& document, uint64_t from, uint64_t to, const Progress& progress);

  // The context that follows from that of `before`. The position means nothing.
  TextState Apply(const TextState& before, ReadOptions options, TextParser& parser) const;

  static auto Fields(auto& self) { return std::tie(self.directives, self.graph); }
};

// Whether base, prefixes and graph are the same.
bool SameContext(const TextState& a, const TextState& b);

}  // namespace ingot
