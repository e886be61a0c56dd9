#pragma once

// The options and limits of all readers, and the error for input that exceeds the memory limit.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "base/error.h"
#include "base/units.h"
#include "format/rdf/blank_nodes.h"
#include "format/rdf/syntax.h"

namespace ingot {

inline constexpr size_t kMaxTermBytes = 256 * kMiB;
inline constexpr uint64_t kMaxStatementBytes = 2 * kMaxTermBytes;
inline constexpr size_t kMaxNesting = 10'000;

// The bytes of --memory that each byte of the largest statement requires. This covers its copies in
// the text, the batch, the chunk and a block, and leaves room for other work.
inline constexpr uint64_t kMemoryPerStatementByte = 20;

class MemoryAccount;

// The options for reading one document.
struct ReadOptions {
  Syntax syntax = Syntax::kNQuads;
  std::string base;  // An absolute IRI without angle brackets, or empty if there is none.
  BlankNodeLabeler blank_names;

  // Continue after an error. Otherwise the first one ends the reading.
  bool keep_going = false;
  bool lenient = false;  // Fix errors that have one obvious correction.
  bool verify = false;   // Reject ill-typed literals, bad language tags and non-RFC 3987 IRIs.

  // A reader returns at the end of a statement once its batch, with diagnostics, has this size.
  size_t batch_bytes = 2 * kMiB;
  // The maximum memory for one statement. Beyond it, a reader throws TooLargeForMemoryError.
  size_t max_statement_bytes = kMaxStatementBytes;
  // A Turtle-family statement whose triples exceed this size is streamed in several batches.
  size_t max_unstreamed_bytes = 2 * kMiB;
  // The pool for all reader state. If null, each reader has its own, sized by PoolBytesFor.
  MemoryAccount* memory_pool = nullptr;

  // Returns the text of the JSON-LD context at a URL, if the user supplied it. May be unset.
  std::function<std::optional<std::string>(const std::string& url)> find_context;
};

// The memory that is required to read some input.
struct MemoryRequirement {
  // The size of the largest statement in the Turtle family and in the other syntaxes. They are
  // separate because only one Turtle-family document at a time has a large statement in memory.
  uint64_t text_statement_bytes = 0;
  uint64_t reader_statement_bytes = 0;
  uint64_t state_bytes = 0;  // The state of one reader, excluding its statement.

  uint64_t statement_bytes() const {
    return std::max(text_statement_bytes, reader_statement_bytes);
  }
  // Returns a sufficient pool size, capped at the fixed limits that more memory cannot raise.
  uint64_t pool_bytes(uint64_t open_documents) const;

  // Raises this requirement to cover `other` as well.
  void Include(const MemoryRequirement& other) {
    text_statement_bytes = std::max(text_statement_bytes, other.text_statement_bytes);
    reader_statement_bytes = std::max(reader_statement_bytes, other.reader_statement_bytes);
    state_bytes = std::max(state_bytes, other.state_bytes);
  }
};

// Thrown when input cannot be read within the memory limit. It is not a Diagnostic and cannot be
// skipped, because the content of an image must not depend on --memory. The loader reports it with
// the document's name and a sufficient --memory.
class TooLargeForMemoryError : public Error {
 public:
  TooLargeForMemoryError(uint64_t start_line, uint64_t statement_bytes,
                         const char* cause_phrase = nullptr, MemoryRequirement estimate = {})
      : Error("the input is too large for the memory limit. Increase --memory."),
        line(start_line),
        bytes(statement_bytes),
        cause(cause_phrase),
        required(estimate) {}

  uint64_t line;   // The line on which the statement starts, or 0 if it is unknown.
  uint64_t bytes;  // The max_statement_bytes that the statement requires, as far as is known.
  // A plural phrase for what uses the memory, such as "the declared prefixes". Null if the
  // statement itself is too large.
  const char* cause;
  MemoryRequirement required;  // For the whole document, as far as an estimator has scanned it.
};

}  // namespace ingot
