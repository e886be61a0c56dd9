#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "base/units.h"
#include "format/rdf/blank_nodes.h"
#include "format/rdf/syntax.h"

namespace ingot {

inline constexpr size_t kMaxTermBytes = 256 * kMiB;
inline constexpr size_t kMaxNesting = 10'000;

// A reader holds this much of --memory's worth at once for each byte of one statement: in the
// text, in the batch, in the chunk and in a block, with room for other work beside them.
inline constexpr uint64_t kMemoryPerStatementByte = 20;

// How to read one document.
struct ReadOptions {
  Syntax syntax = Syntax::kNQuads;
  std::string base;  // An absolute IRI without angle brackets, or empty if there is none.
  BlankNames blank_names;

  bool keep_going = false;  // Go on after a Problem. Otherwise the first one ends the reading.
  bool lenient = false;     // Mend what has one obvious meaning.
  bool verify = false;      // Refuse ill-typed literals, bad language tags and non-RFC 3987 IRIs.

  // A reader stops at the end of a statement once its Batch holds this much, problems included.
  size_t batch_bytes = 2 * kMiB;
  // What a reader may hold for one statement. Beyond it, it throws TooLargeForMemory.
  size_t max_statement_bytes = 2 * kMaxTermBytes;

  // The text of the JSON-LD context at a URL, if the user supplied it. May be unset.
  std::function<std::optional<std::string>(const std::string& url)> find_context;
};

// Not a Problem, because what is loaded must not depend on --memory. The loader adds the document's
// name and the --memory that is needed.
struct TooLargeForMemory {
  uint64_t line;   // Where the statement starts, counted as in Problem::position.
  uint64_t bytes;  // The max_statement_bytes that it needs, as far as is known.
};

}  // namespace ingot
