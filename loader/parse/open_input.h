#pragma once

#include <exception>
#include <memory>
#include <optional>

#include "loader/parse/memory_advice.h"
#include "loader/parse/open_document.h"

namespace ingot {

// Thrown for an input that ends the load. Unlike after any other exception, the chunks are whole.
struct InputFailure {
  DocumentId document;
  uint64_t piece;  // Orders the failures of one document.
  std::exception_ptr error;
  std::optional<MemoryRefusal> refusal{};  // If more memory is the way out.
};

// An input that is being read: its documents, one after another.
class OpenInput {
 public:
  struct Work {
    std::shared_ptr<OpenDocument> document;
    OpenDocument::Claimed claimed;
  };

  // Touches no file yet. With `slice_end`, it reads only a slice of a plain file.
  OpenInput(ParseContext& context, InputCursor cursor, std::optional<uint64_t> slice_end);

  // Takes one step, which may yield no work. One thread at a time. Throws InputFailure.
  std::optional<Work> Take(ParseWorker& worker);
  // As OpenDocument::Finish. Thread-safe. Throws InputFailure.
  bool Finish(const Work& work, ParseWorker& worker);
  // Does a little of what Take would have to. Thread-safe.
  bool ReadAheadStep() { return documents_ && documents_->ReadAheadStep(); }

  uint64_t number() const { return number_; }
  // These require that no Take is running.
  bool exhausted() const { return exhausted_; }
  // Whether text will be left although it is exhausted.
  bool stops_short() const { return document_ && document_->stops_short(); }
  // See TextChain::large. Null unless the document in hand is so.
  std::shared_ptr<const TextChain> large_chain() const;
  // These require that no work is under way either.
  InputCursor cursor() const;
  // Empty if the chunks may hold statements from beyond the fault, so that it must start over.
  std::optional<InputCursor> CursorAfterFailure() const;

 private:
  bool reading() const { return document_ && !document_->all_claimed(); }
  std::optional<Work> Step(ParseWorker& worker);
  void OpenNext(ParseWorker& worker);
  void ReportProgress(const Piece& piece);
  // For the exception in flight.
  [[noreturn]] void ThrowFailure(DocumentId document, uint64_t piece,
                                 const std::string& name) const;

  ParseContext& context_;
  const uint64_t number_;
  const InputCursor start_;
  const std::optional<uint64_t> slice_end_;
  uint64_t members_seen_ = 0;
  std::unique_ptr<Documents> documents_;    // Null if the input brings its own reader.
  std::shared_ptr<OpenDocument> document_;  // The last one opened.
  bool archive_ = false;
  bool exhausted_ = false;
  std::optional<uint64_t> reported_bytes_;
};

}  // namespace ingot
