#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "base/units.h"
#include "format/rdf/blank_nodes.h"
#include "format/rdf/syntax.h"

namespace ingot {

inline constexpr size_t kMaxTermBytes = 256 * kMiB;
inline constexpr uint64_t kMaxStatementBytes = 2 * kMaxTermBytes;
inline constexpr size_t kMaxNesting = 10'000;

// A reader holds this much of --memory's worth at once for each byte of one statement: in the
// text, in the batch, in the chunk and in a block, with room for other work beside them.
inline constexpr uint64_t kMemoryPerStatementByte = 20;

class MemoryAccount;

// How to read one document.
struct ReadOptions {
  Syntax syntax = Syntax::kNQuads;
  std::string base;  // An absolute IRI without angle brackets, or empty if there is none.
  BlankNodeLabeler blank_names;

  bool keep_going = false;  // Go on after a Problem. Otherwise the first one ends the reading.
  bool lenient = false;     // Mend what has one obvious meaning.
  bool verify = false;      // Refuse ill-typed literals, bad language tags and non-RFC 3987 IRIs.

  // A reader stops at the end of a statement once its Batch holds this much, problems included.
  size_t batch_bytes = 2 * kMiB;
  // What a reader may hold for one statement. Beyond it, it throws TooLargeForMemory.
  size_t max_statement_bytes = kMaxStatementBytes;
  // A statement of the Turtle family whose triples take more than this is handed on in parts.
  size_t max_unstreamed_bytes = 2 * kMiB;
  // For all else that a reader holds. If null, each has its own, sized by `max_statement_bytes`.
  MemoryAccount* memory_pool = nullptr;

  // The text of the JSON-LD context at a URL, if the user supplied it. May be unset.
  std::function<std::optional<std::string>(const std::string& url)> find_context;
};

// What it takes to read some input.
struct MemoryNeed {
  // The largest statement: of the Turtle family, where only one document at a time holds a large
  // one, and of the other syntaxes.
  uint64_t text_statement_bytes = 0;
  uint64_t reader_statement_bytes = 0;
  uint64_t held_bytes = 0;  // By one document, beside its statement.

  uint64_t statement_bytes() const {
    return std::max(text_statement_bytes, reader_statement_bytes);
  }
  // The size of a MemoryAccount that is enough, or that reaches the limits which no memory lifts.
  uint64_t pool_bytes(uint64_t open_documents) const;

  // Makes this enough for `other` too.
  void Include(const MemoryNeed& other) {
    text_statement_bytes = std::max(text_statement_bytes, other.text_statement_bytes);
    reader_statement_bytes = std::max(reader_statement_bytes, other.reader_statement_bytes);
    held_bytes = std::max(held_bytes, other.held_bytes);
  }
};

// Not a Problem, because what is loaded must not depend on --memory. The loader adds the document's
// name and the --memory that is needed.
struct TooLargeForMemory {
  uint64_t line;   // Where the statement starts, counted as in Problem::position.
  uint64_t bytes;  // The max_statement_bytes that it needs, as far as is known.
  // What takes the memory, as a plural: "the declared prefixes". Null if the statement does.
  const char* cause = nullptr;
  // For the whole document, as far as a MemoryEstimator has looked.
  MemoryNeed need{};
};

}  // namespace ingot
