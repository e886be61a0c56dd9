#pragma once

// Dictionary-encodes parsed statements in memory and spills them as chunks.

#include <functional>
#include <span>
#include <string>

#include "loader/parse/budget.h"
#include "loader/parse/chunk.h"
#include "loader/parse/chunk_metadata.h"
#include "sortmerge/string_set.h"
#include "sortmerge/string_spiller.h"

namespace ingot::parse {

// The properties that all statements of one document share.
struct StatementOrigin {
  DocumentId document = 0;
  Status status = Status::kExplicit;
  std::string graph;  // The graph term for statements that have none. It may be empty.
};

// Builds one thread's chunks. It interns statements until the chunk is full, spills it and starts
// the next. If a method throws, the buffered statements are lost. Not thread-safe.
class ChunkBuilder {
 public:
  struct Output {
    NewFile new_file;
    std::function<void(Chunk)> on_chunk;
  };

  // `output` may change between spills. Requires: it outlives this object.
  ChunkBuilder(const ParseBudget& budget, const ParseOptions& options, const Output& output);

  void Add(std::span<const Statement> statements, const StatementOrigin& origin);
  void AddMetadata(const MetadataRecord& record);
  // Does nothing if the chunk is empty.
  void Spill();

 private:
  // The terms of a few statements, except those that repeat the previous statement's term.
  struct TermGroup;

  void Intern(const TermGroup& term_group);
  bool HasRoomFor(size_t statements, size_t terms, uint64_t term_bytes) const;
  bool HasScopedBlankNodes(std::span<const Statement> statements) const;
  // Records the statements added since the previous call as a StatementRange of `document_`.
  void EndRange();
  void BufferMetadata(const MetadataRecord& record);

  const Output& output_;
  uint64_t memory_bytes_;
  uint64_t max_statements_;
  bool shared_blank_nodes_;
  bool huge_pages_;

  StringSet terms_;
  PageArray<LocalStatement> statements_;
  size_t size_ = 0;
  size_t touched_ = 0;  // How many elements of `statements_` the previous chunk made resident.
  Status status_ = Status::kExplicit;

  DocumentId document_ = 0;
  StatementRange range_;
  StringSpiller metadata_{[&output = output_] { return output.new_file(); }, {}};
  uint64_t metadata_bytes_ = 0;
};

}  // namespace ingot::parse
