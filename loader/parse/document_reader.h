#pragma once

// Reads one document, parses it and adds the results to the threads' chunks.

#include <exception>
#include <memory>
#include <optional>

#include "base/error.h"
#include "loader/parse/chunk_builder.h"
#include "loader/parse/parse_context.h"
#include "loader/parse/parse_state.h"
#include "loader/parse/speculative_parser.h"

namespace ingot::parse {

// Combines the options of the load with the overrides of the input and the memory budget.
ReadOptions ReadOptionsFor(const ParseContext& context, const InputDocument& document,
                           DocumentId id);

// The buffers and the current chunk of one parsing thread.
struct ThreadState {
  ThreadState(const ParseContext& context, const ChunkBuilder::Output& output)
      : chunk(context.budget, context.options, output) {}

  // These methods forward to `chunk`, and wrap any Error in a SpillError.
  void Add(std::span<const Statement> statements, const StatementOrigin& origin);
  void AddMetadata(const MetadataRecord& record);

  ParseScratch scratch;
  ChunkBuilder chunk;
};

// Wraps an Error from writing a chunk, so that it is not mistaken for an error in the input.
// Requires: it is constructed in the handler of `cause`.
class SpillError : public Error, public std::nested_exception {
 public:
  explicit SpillError(const Error& cause) : Error(cause.what()) {}
};

// Threads claim the fragments of the document one at a time, and then parse them in parallel. A
// syntax outside the Turtle family has no fragments: its StatementReader parses a batch in Claim.
class DocumentReader {
 public:
  // The work that remains after Claim, which can overlap with the next Claim.
  struct Claimed {
    Fragment fragment;  // For a StatementReader, only the number is set. The thread has the batch.
    bool ends_reading = false;
  };

  // Starts at `cursor`. A plain file is not read beyond the offset `end`.
  DocumentReader(ParseContext& context, InputDocument document, const InputCursor& cursor,
                 uint64_t end);

  // Returns nullopt if there is nothing to parse yet, as while it skips what an earlier attempt
  // read. Only one thread at a time may call this.
  std::optional<Claimed> Claim(ThreadState& thread);
  // Completes the claimed work. Returns true if the document is now skipped but chunks may already
  // contain statements from it. Thread-safe.
  bool Parse(Claimed claimed, ThreadState& thread);

  DocumentId id() const { return origin_.document; }
  const InputDocument& document() const { return document_; }
  // Returns null if a StatementReader reads the document.
  const SpeculativeParser* parser() const { return parser_ ? &*parser_ : nullptr; }
  bool ends_early() const { return fragments_ && fragments_->ends_early(); }
  // all_claimed and claimed require that no Claim is running.
  bool all_claimed() const { return all_claimed_; }
  uint64_t claimed() const { return fragments_ ? fragments_->claimed() : batches_; }
  // Requires: all claimed work is complete.
  InputCursor cursor() const;

 private:
  // Adds a batch to the chunk. Returns true if its error causes the document to be skipped.
  bool AddBatch(const StatementBatch& batch, uint64_t sequence, bool ends_reading,
                ThreadState& thread);

  ParseContext& context_;
  InputDocument document_;
  InputCursor start_;
  StatementOrigin origin_;
  ReadOptions options_;
  bool all_claimed_ = false;
  // These members are used for the Turtle family.
  std::optional<FragmentReader> fragments_;
  std::optional<SpeculativeParser> parser_;
  // These members are used for all other syntaxes and for custom readers.
  std::unique_ptr<StatementReader> reader_;
  uint64_t batches_ = 0;
};

}  // namespace ingot::parse
