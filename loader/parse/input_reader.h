#pragma once

// Reads the documents of one input in order, and attributes errors to their position in the input.

#include <exception>
#include <memory>
#include <optional>

#include "loader/parse/document_reader.h"
#include "loader/parse/memory_advice.h"

namespace ingot::parse {

// An error in an input that ends the load. Unlike other exceptions, it leaves the threads' chunks
// intact, so the work done so far can be checkpointed. what() is the message of `cause`.
struct InputError : Error {
  InputError(DocumentId document, uint64_t fragment, const std::exception_ptr& cause,
             std::optional<MemoryShortfall> shortfall = std::nullopt);

  DocumentId document;
  uint64_t fragment;                         // Orders the errors within one document.
  std::exception_ptr cause;                  // The Error to report to the user.
  std::optional<MemoryShortfall> shortfall;  // Set if a memory limit caused the error.
};

class InputReader {
 public:
  struct Work {
    std::shared_ptr<DocumentReader> document;
    DocumentReader::Claimed claimed;
  };

  // Does not open the file yet. With `end_offset`, a plain file is read only up to that offset.
  InputReader(ParseContext& context, InputCursor cursor, std::optional<uint64_t> end_offset);

  // Claims a fragment, or returns nullopt after a step that produced none. Only one thread at a
  // time may call this. Throws InputError.
  std::optional<Work> Claim(ThreadState& thread);
  // Calls DocumentReader::Parse and returns its result. Throws InputError. Thread-safe.
  bool Parse(const Work& work, ThreadState& thread);
  // Decompresses ahead for a later Claim. Returns false if there is nothing to do. Thread-safe.
  bool ReadAheadStep() { return documents_ && documents_->ReadAheadStep(); }

  uint64_t number() const { return number_; }
  // Returns whether nothing is left to claim. This and the following methods require that no Claim
  // is running.
  bool exhausted() const { return exhausted_; }
  // Returns whether the file continues beyond `end_offset`.
  bool ends_early() const { return document_ && document_->ends_early(); }
  // Returns the current document's parser if it holds a large text, and otherwise null.
  std::shared_ptr<const SpeculativeParser> large_text_parser() const;
  // Returns where to resume. Requires: all claimed work is complete.
  InputCursor cursor() const;
  // Like cursor, but after an InputError. Returns nullopt if chunks may contain statements from
  // beyond the error, in which case the input must be read again from the start.
  std::optional<InputCursor> CursorAfterError() const;

 private:
  bool reading() const { return document_ && !document_->all_claimed(); }
  std::optional<Work> ClaimStep(ThreadState& thread);
  void OpenNext(ThreadState& thread);
  void ReportProgress(const Fragment& fragment);
  // Requires: an exception is being handled. One that the input did not cause is not converted.
  [[noreturn]] void RethrowAsInputError(DocumentId document, uint64_t fragment,
                                        const std::string& name) const;

  ParseContext& context_;
  const uint64_t number_;
  const InputCursor start_;
  const std::optional<uint64_t> end_offset_;
  uint64_t members_seen_ = 0;
  std::unique_ptr<DocumentIterator> documents_;  // Null if the input has a custom reader.
  std::shared_ptr<DocumentReader> document_;     // The most recently opened document.
  bool archive_ = false;
  bool exhausted_ = false;
  std::optional<uint64_t> reported_bytes_;
};

}  // namespace ingot::parse
