#pragma once

// Code shared by the readers of RDF/XML, TriX, BinaryRDF and JSON-LD, which builds canonical terms
// and adds them to batches according to the ReadOptions.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/syntax/common/diagnostic.h"
#include "format/syntax/common/document_memory.h"
#include "format/syntax/common/read_options.h"
#include "format/syntax/common/statement_reader.h"

namespace ingot {

// Unwinds a reader after the Diagnostic that ends the reading has been added to the batch.
class ReadAbortedError : public Error {
 public:
  ReadAbortedError() : Error("reading stopped at an error in the input") {}
};

// The maximum length of Diagnostic::skipped. Longer input is truncated.
inline constexpr size_t kMaxSkippedBytes = kMiB;

[[noreturn]] void ThrowNestedTooDeeply();

// Fills one batch at a time. Text arguments must be valid UTF-8. All methods except Report may
// throw InvalidInputError, or a TooLargeForMemoryError whose line is not set.
class BatchBuilder {
 public:
  explicit BatchBuilder(const ReadOptions& options) : options_(options), memory_(options) {}

  const ReadOptions& options() const { return options_; }

  void Begin(StatementBatch& batch);
  bool full() const { return batch_->bytes() + other_bytes_ >= options_.batch_bytes; }

  // Copies the terms into the batch's arena.
  void Add(const Statement& statement);
  // Ignores a prefix that would not be valid in Turtle.
  void AddPrefix(std::string_view name, std::string_view iri);
  void CountFix(const char* kind) { ++batch_->fixes[kind]; }
  // Adds a Diagnostic for `error` at `location`. Throws ReadAbortedError if that ends the reading.
  void Report(InvalidInputError error, Diagnostic location);
  // Appends to the skipped input of the last Diagnostic, which must be in the current batch.
  void AddSkipped(std::string_view input);

  // The Make functions overwrite `term` with a term in canonical form.
  void MakeIri(std::string& term, std::string_view reference, std::string_view base);
  // `label` may be any text.
  void MakeBlankNode(std::string& term, std::string_view label) const;
  // The pair of `number` and `letter` must be unique among the document's anonymous nodes.
  void MakeAnonymous(std::string& term, uint64_t number, char letter = '\0') const;
  // `language` and `direction` may be empty.
  void MakeLiteral(std::string& term, std::string_view text, std::string_view language,
                   std::string_view direction = {});
  static void MakeTypedLiteral(std::string& term, std::string_view text, std::string_view datatype);

  // Returns whether a term of this size is within the limits, and if so reserves memory for it.
  bool Fits(uint64_t bytes) const { return bytes <= reserved_term_bytes_ || TryReserveTerm(bytes); }
  void RequireFits(uint64_t bytes) const {
    if (!Fits(bytes)) ThrowTermTooLarge(bytes);
  }
  // Throws the error for a size that Fits has rejected.
  [[noreturn]] void ThrowTermTooLarge(uint64_t bytes) const;

  // Accounts for the reader's state, such as open elements, declared values or a JSON tree.
  DocumentMemory& memory() const { return memory_; }

 private:
  std::string_view CopyTerm(std::string_view term, std::string_view previous);
  bool TryReserveTerm(uint64_t term_bytes) const;
  void ReserveBatchMemory();

  ReadOptions options_;
  mutable DocumentMemory memory_;
  mutable uint64_t reserved_term_bytes_ = 0;  // The size of the longest term so far.
  StatementBatch* batch_ = nullptr;
  size_t other_bytes_ = 0;  // The size of the batch's diagnostics and prefixes.
};

// Formats a statement for Diagnostic::skipped. Very long terms are truncated.
std::string ToNQuadsLine(const Statement& statement);

// The readers' base class. It implements Next with a BatchBuilder, and handles the errors that end
// the reading.
class BatchingReader : public StatementReader {
 public:
  bool Next(StatementBatch& batch) final;

 protected:
  explicit BatchingReader(const ReadOptions& options) : out_(options) {}

  // Reads until `out_` is full. Returns false at the end of the document. Any InvalidInputError
  // that it throws is treated as fatal.
  virtual bool Fill() = 0;
  // Returns a Diagnostic with only the reader's current position and excerpt set.
  virtual Diagnostic CurrentLocation() const = 0;
  // Estimates the additional memory for the unread input, after a TooLargeForMemoryError from Fill.
  virtual MemoryRequirement EstimateRemaining() = 0;

  BatchBuilder out_;
};

}  // namespace ingot
