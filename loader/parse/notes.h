#pragma once

// All that parsing finds beside statements travels with the chunks, as notes. So it takes no
// memory, survives a crash and is withdrawn just as statements are. A note is a string that sorts
// by its place in the input.

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/record.h"
#include "format/syntax/common/statement_batch.h"
#include "loader/parse/input.h"

namespace ingot {

enum class NoteKind : char {
  kExtent,       // An Extent.
  kPrefixes,     // A PrefixList.
  kMended,       // Batch::fixes.
  kRejected,     // A Rejection: a statement was skipped.
  kSkippedFile,  // A Rejection: the whole document was.
  kPassedOver,   // A number of archive members.
};

// Neighbouring statements of a chunk that came from one document.
struct Extent {
  uint64_t start = 0;
  uint64_t size = 0;
  bool has_scope = false;  // Whether a blank node among them carries the document's scope.

  static auto Fields(auto& self) { return std::tie(self.start, self.size, self.has_scope); }
};

struct Rejection {
  std::string document;  // Its name.
  Diagnostic problem;

  static auto Fields(auto& self) {
    auto& problem = self.problem;
    return std::tie(self.document, problem.position.line, problem.position.column,
                    problem.position.offset, problem.kind, problem.message, problem.hint,
                    problem.excerpt, problem.caret, problem.skipped);
  }
};

using PrefixList = std::vector<std::pair<std::string, std::string>>;

struct Note {
  DocumentId document = 0;
  uint64_t batch = 0;  // Rises through the document.
  uint64_t index = 0;  // Within the batch.
  NoteKind kind = NoteKind::kExtent;
  std::string_view record;

  std::string Encode() const;
  // The result points into `text`.
  static Note Decode(std::string_view text);
};

}  // namespace ingot
