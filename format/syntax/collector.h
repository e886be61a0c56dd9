#pragma once

// What the readers of RDF/XML, TriX, BinaryRDF and JSON-LD share: making canonical terms, filling
// batches, and applying the ReadOptions to both.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/syntax/batch.h"
#include "format/syntax/document_memory.h"
#include "format/syntax/place.h"
#include "format/syntax/read_options.h"

namespace ingot {

// Thrown where bad input is met. Whoever knows the place, and what to skip, makes it a Problem.
struct BadInput {
  std::string kind;
  std::string message;
  std::string hint;
  bool fatal = false;
};

// Thrown once the batch holds a Problem that ends the reading.
struct EndOfReading {};

// Of the input that one Problem leaves out, this much is kept to show.
inline constexpr size_t kMaxSkippedBytes = kMiB;

[[noreturn]] void ThrowNestedTooDeeply();

// Text that goes in must be valid UTF-8. All methods but Report may throw BadInput, and
// TooLargeForMemory without its line.
class Collector {
 public:
  explicit Collector(const ReadOptions& options) : options_(options), memory_(options) {}

  const ReadOptions& options() const { return options_; }

  void Begin(Batch& batch);
  bool full() const { return batch_->bytes() + other_bytes_ >= options_.batch_bytes; }

  // Copies the terms.
  void Add(const Statement& statement);
  // Does nothing unless Turtle could declare the same.
  void AddPrefix(std::string_view name, std::string_view iri);
  void CountMending(const char* kind) { ++batch_->mended[kind]; }
  // Throws EndOfReading unless the reading goes on.
  void Report(BadInput fault, Problem place);
  // Adds to what the last Problem leaves out. Requires: it is in this batch.
  void AddSkipped(std::string_view input);

  // Each of these replaces `term`.
  void MakeIri(std::string& term, std::string_view reference, std::string_view base);
  // Any text may be a `label`.
  void MakeBlankNode(std::string& term, std::string_view label) const;
  // `number` and `letter` together tell it from the document's other anonymous nodes.
  void MakeAnonymous(std::string& term, uint64_t number, char letter = '\0') const;
  // `language` and `direction` may be empty.
  void MakeLiteral(std::string& term, std::string_view text, std::string_view language,
                   std::string_view direction = {});
  static void MakeTypedLiteral(std::string& term, std::string_view text, std::string_view datatype);

  // Whether a term's text may be this long. If so, there is now memory for it.
  bool Fits(uint64_t bytes) const { return bytes <= fitting_bytes_ || MakeRoomFor(bytes); }
  void RequireFits(uint64_t bytes) const {
    if (!Fits(bytes)) ThrowTermTooLarge(bytes);
  }
  // For a term that did not fit.
  [[noreturn]] void ThrowTermTooLarge(uint64_t bytes) const;

  // Counts what a reader holds beside its batch: open elements, declared values, a tree of JSON.
  DocumentMemory& memory() const { return memory_; }

 private:
  std::string_view Keep(std::string_view term, std::string_view above);
  bool MakeRoomFor(uint64_t term_bytes) const;
  void CountBatch();

  ReadOptions options_;
  mutable DocumentMemory memory_;
  mutable uint64_t fitting_bytes_ = 0;  // The longest term that has fitted.
  Batch* batch_ = nullptr;
  size_t other_bytes_ = 0;  // In the batch's problems and prefixes.
};

// The statement as a line of N-Quads, to show what is skipped.
std::string AsLine(const Statement& statement);

}  // namespace ingot
