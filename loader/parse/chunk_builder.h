#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "loader/parse/budget.h"
#include "loader/parse/chunk.h"
#include "loader/parse/notes.h"
#include "sortmerge/string_set.h"
#include "sortmerge/string_spiller.h"

namespace ingot {

// What a document's statements have in common.
struct Origin {
  DocumentId document = 0;
  Status status = Status::kExplicit;
  std::string graph;  // A term, for the statements that name none. May be empty.
};

// One worker's chunk: interns statements until it is full, then spills and starts anew. After it
// has thrown, what it held is lost. Not thread-safe.
class ChunkBuilder {
 public:
  struct Output {
    NewFile new_file;
    std::function<void(Chunk)> take;
  };

  // `output` may change between spills, and must outlive this.
  ChunkBuilder(const ParseBudget& budget, const ParseOptions& options, const Output& output);

  void Add(std::span<const Statement> statements, const Origin& origin);
  void AddNote(const Note& note);
  // Does nothing if the chunk is empty.
  void Spill();

 private:
  // The terms of a few statements, without those that repeat the term above them.
  struct Gathered;

  void Intern(const Gathered& gathered);
  bool HasRoomFor(size_t statements, size_t terms, uint64_t term_bytes) const;
  bool AnyHasScope(std::span<const Statement> statements) const;
  void EndExtent();
  void KeepNote(const Note& note);

  const Output& output_;
  uint64_t memory_bytes_;
  uint64_t max_statements_;
  bool shared_blank_nodes_;
  bool huge_pages_;

  StringSet terms_;
  PageArray<LocalStatement> statements_;
  size_t size_ = 0;
  size_t touched_ = 0;  // Of `statements_`, by the chunk before.
  Status status_ = Status::kExplicit;

  DocumentId document_ = 0;
  Extent extent_;
  StringSpiller notes_{[&output = output_] { return output.new_file(); }, {}};
  uint64_t note_bytes_ = 0;
};

}  // namespace ingot
