#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <optional>

#include "loader/parse/chunk_builder.h"
#include "loader/parse/text_chain.h"
#include "runtime/workspace.h"

namespace ingot {

// How far the statements of an input have gone into chunks.
struct InputCursor {
  uint64_t input = 0;
  uint64_t member = 0;     // The documents before this one are done.
  std::string text_state;  // Within that document, if it is read in pieces and was begun.
  uint64_t batches = 0;    // Within that document, if a StatementReader reads it.

  static auto Fields(auto& self) {
    return std::tie(self.input, self.member, self.text_state, self.batches);
  }
};

// What the whole parsing phase shares.
struct ParseContext {
  Workspace& workspace;
  const std::vector<Input>& inputs;
  const ParseOptions& options;
  ParseBudget budget;
  mutable MemoryAccount memory_pool{budget.pool_bytes};
  std::atomic<uint64_t> parsed_bytes = 0;
  std::atomic<uint64_t> parsed_statements = 0;
  std::atomic<bool> warned_of_space = false;
};

ReadOptions ReadOptionsFor(const ParseContext& context, const Document& document, DocumentId id);

struct ParseWorker {
  ParseWorker(const ParseContext& context, const ChunkBuilder::Output& output)
      : chunk(context.budget, context.options, output) {}

  // Both throw ChunkFailure.
  void Add(std::span<const Statement> statements, const Origin& origin);
  void AddNote(const Note& note);

  ParseTools tools;
  ChunkBuilder chunk;
};

// Carries an exception from a chunk past the handlers for faults of the input.
struct ChunkFailure {
  std::exception_ptr error;
};

// A document that is being read. Workers claim its pieces one at a time, and parse them at once.
class OpenDocument {
 public:
  // What is left to do for a piece, when the next may already be claimed.
  struct Claimed {
    Piece piece;  // Of a StatementReader's batch, which the worker then holds, only the number.
    bool ends_reading = false;
  };

  // Starts where `cursor` says. `end` is as for PieceCutter.
  OpenDocument(ParseContext& context, Document document, const InputCursor& cursor, uint64_t end);

  // Empty while it passes what an earlier attempt read. One thread at a time.
  std::optional<Claimed> Claim(ParseWorker& worker);
  // True if the document is now skipped and the chunks may hold statements of it. Thread-safe.
  bool Finish(Claimed claimed, ParseWorker& worker);

  DocumentId id() const { return origin_.document; }
  const Document& document() const { return document_; }
  // Null for a StatementReader.
  const TextChain* chain() const { return chain_ ? &*chain_ : nullptr; }
  bool stops_short() const { return cutter_ && cutter_->stops_short(); }
  // These two require that no Claim is running.
  bool all_claimed() const { return all_claimed_; }
  uint64_t claimed() const { return cutter_ ? cutter_->claimed() : batches_; }
  // Requires that no piece is under way.
  InputCursor cursor() const;

 private:
  // Returns whether the document is skipped.
  bool Take(const Batch& batch, uint64_t place, bool ends_reading, ParseWorker& worker);

  ParseContext& context_;
  Document document_;
  InputCursor start_;
  Origin origin_;
  ReadOptions options_;
  bool all_claimed_ = false;
  // Either these two,
  std::optional<PieceCutter> cutter_;
  std::optional<TextChain> chain_;
  // or these.
  std::unique_ptr<StatementReader> reader_;
  uint64_t batches_ = 0;
};

}  // namespace ingot
