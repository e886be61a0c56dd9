#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "loader/parse/chunk.h"
#include "loader/parse/notes.h"
#include "runtime/workspace.h"

namespace ingot {

// An image keeps the first declaration of this many prefix names.
inline constexpr size_t kMaxPrefixes = 1000;
inline constexpr size_t kMaxPrefixBytes = 2048;

// Adds a prefix unless its name is taken or it is over a limit.
void OfferPrefix(std::map<std::string, std::string>& prefixes, const std::string& name,
                 const std::string& iri);

// Blank nodes are parsed with their document's id as their scope. In the image, only documents
// that have blank nodes count.
struct ScopeMap {
  struct Range {
    uint64_t document = 0;  // The first.
    uint64_t scope = 0;
    uint64_t step = 0;  // Between the documents, whose scopes follow one another.

    static auto Fields(auto& self) { return std::tie(self.document, self.scope, self.step); }
  };

  std::vector<Range> ranges;
  uint64_t count = 0;

  // Requires: `document` is not below the one before it.
  void Add(DocumentId document);
  // Requires: `document` was added.
  uint64_t ScopeOf(DocumentId document) const;
  bool ChangesAny() const;

  static auto Fields(auto& self) { return std::tie(self.ranges, self.count); }
};

// All that the notes say. The same however the input was shared out.
struct ParseSummary {
  static constexpr size_t kShown = 5;

  std::map<std::string, std::string> prefixes;
  ScopeMap scopes;
  std::map<std::string, uint64_t> mended;  // By kind.
  std::map<std::string, uint64_t> errors;  // By kind.
  uint64_t rejected = 0;                   // Statements.
  uint64_t skipped_files = 0;
  uint64_t passed_over = 0;
  std::vector<std::string> first_errors;  // Up to kShown of each of the two kinds, described.
  Table rejections;                       // Their notes, in order.

  static auto Fields(auto& self) {
    return std::tie(self.prefixes, self.scopes, self.mended, self.errors, self.rejected,
                    self.skipped_files, self.passed_over, self.first_errors, self.rejections);
  }
};

// A stage. It keeps the notes.
ParseSummary Summarise(Workspace& workspace, const std::vector<Chunk>& chunks);

// Calls `visit(rejection, whole_file)` for each, in the order of the input.
void ForEachRejection(FileSystem& files, const ParseSummary& summary,
                      const std::function<void(const Rejection&, bool)>& visit);

// Writes --rejects, durably.
void WriteRejects(FileSystem& files, const ParseSummary& summary, const std::string& path);

}  // namespace ingot
