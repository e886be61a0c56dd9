#pragma once

// Chunk metadata is everything that parsing produces other than statements: prefixes, errors, fix
// counts, and the document that each statement came from. It is spilled with the chunks (chunk.h).
// Its memory therefore does not grow with the input, it survives a crash, and it is removed with
// the statements of a skipped or changed document.

#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/record.h"
#include "format/syntax/common/statement_batch.h"
#include "loader/parse/input.h"

namespace ingot {

enum class MetadataKind : char {
  kStatementRange,    // The payload is a StatementRange.
  kPrefixes,          // The payload is a PrefixList.
  kFixCounts,         // The payload is a batch's counts of --lenient fixes, by kind.
  kSkippedStatement,  // The payload is a Rejection.
  kSkippedFile,       // The payload is the Rejection that caused the document to be skipped.
  kIgnoredMembers,    // The payload is the number of archive members that were ignored.
};

// Consecutive statements of a chunk that came from one document. `start` is the index of the first.
struct StatementRange {
  uint64_t start = 0;
  uint64_t size = 0;
  bool has_scoped_blank_nodes = false;  // Whether any has a blank node scoped to the document.

  static auto Fields(auto& self) {
    return std::tie(self.start, self.size, self.has_scoped_blank_nodes);
  }
};

// An error in the input that caused a statement or a document to be skipped.
struct Rejection {
  std::string document;  // The document's name.
  Diagnostic diagnostic;

  static auto Fields(auto& self) {
    auto& diagnostic = self.diagnostic;
    return std::tie(self.document, diagnostic.position.line, diagnostic.position.column,
                    diagnostic.position.offset, diagnostic.kind, diagnostic.message,
                    diagnostic.hint, diagnostic.excerpt, diagnostic.caret, diagnostic.skipped);
  }
};

using PrefixList = std::vector<std::pair<std::string, std::string>>;

// One item of chunk metadata. Its encoding sorts by document, batch and index.
struct MetadataRecord {
  DocumentId document = 0;
  // The batch's byte offset in the Turtle family, and otherwise its number. 0 for kStatementRange.
  uint64_t batch = 0;
  uint64_t index = 0;  // Orders the records of one batch.
  MetadataKind kind = MetadataKind::kStatementRange;
  std::string_view payload;

  std::string Encode() const;
  // The result points into `text`.
  static MetadataRecord Decode(std::string_view text);
};

}  // namespace ingot
