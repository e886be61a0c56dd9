#pragma once

// Merges the metadata of all chunks into a load's prefixes, blank node scopes and error counts.

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "loader/parse/chunk.h"
#include "loader/parse/chunk_metadata.h"
#include "runtime/workspace.h"

namespace ingot {

// An image stores the first declaration of each prefix name, within these limits.
inline constexpr size_t kMaxPrefixes = 1000;
inline constexpr size_t kMaxPrefixBytes = 2048;

// Adds a prefix unless its name is already present or it would exceed a limit.
void AddPrefixIfNew(std::map<std::string, std::string>& prefixes, const std::string& name,
                    const std::string& iri);

// Maps document ids, which the parser uses as blank node scopes, to the scopes of the image. Those
// are numbered consecutively, counting only the documents that have blank nodes.
struct BlankNodeScopeMap {
  // Documents with evenly spaced ids and consecutive scopes.
  struct Range {
    uint64_t document = 0;  // The first document.
    uint64_t scope = 0;     // The first document's scope.
    uint64_t step = 0;      // The difference between successive document ids.

    static auto Fields(auto& self) { return std::tie(self.document, self.scope, self.step); }
  };

  std::vector<Range> ranges;
  uint64_t count = 0;

  // Requires: documents are added in ascending order. Repeats are allowed.
  void Add(DocumentId document);
  // Requires: `document` was added.
  uint64_t ScopeOf(DocumentId document) const;
  // Returns whether any document's scope differs from its id.
  bool RenumbersAny() const;

  static auto Fields(auto& self) { return std::tie(self.ranges, self.count); }
};

// The summary does not depend on how the input was divided into chunks.
struct ParseSummary {
  static constexpr size_t kMaxFirstErrors = 5;

  std::map<std::string, std::string> prefixes;
  BlankNodeScopeMap scopes;
  std::map<std::string, uint64_t> fixes;   // Counts by kind.
  std::map<std::string, uint64_t> errors;  // Counts by kind.
  uint64_t rejected = 0;                   // The number of skipped statements.
  uint64_t skipped_files = 0;              // The files that were skipped because of an error.
  uint64_t ignored_files = 0;              // The hidden and non-RDF files, which were not read.
  // The messages for up to kMaxFirstErrors skipped statements and as many skipped files.
  std::vector<std::string> first_errors;
  Table rejections;  // The MetadataRecords of all skipped statements and files, in input order.

  static auto Fields(auto& self) {
    return std::tie(self.prefixes, self.scopes, self.fixes, self.errors, self.rejected,
                    self.skipped_files, self.ignored_files, self.first_errors, self.rejections);
  }
};

// Runs as a stage, and does not delete the chunks' metadata files.
ParseSummary SummarizeMetadata(Workspace& workspace, const std::vector<Chunk>& chunks);

// Calls `visit(rejection, whole_file)` for each skipped statement or file, in input order.
void ForEachRejection(FileSystem& files, const ParseSummary& summary,
                      const std::function<void(const Rejection&, bool)>& visit);

// Writes and syncs the --rejects file.
void WriteRejects(FileSystem& files, const ParseSummary& summary, const std::string& path);

}  // namespace ingot
