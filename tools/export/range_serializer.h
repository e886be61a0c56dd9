#pragma once

// The work of one task of SerializeSelection.

#include <array>
#include <functional>
#include <string>

#include "tools/export/serialize.h"

namespace ingot {

// Returns the maximum bytes that a writer uses per byte of a term. XML writes "&" as "&amp;".
uint64_t ExpansionFactor(Syntax syntax);

// Consecutive rows of one document, which one task serializes.
struct RowRange {
  size_t document = 0;
  uint64_t from = 0;
  uint64_t to = 0;
  bool starts_document = false;
  bool ends_document = false;
  // The end of a batch may cut a range in two. The first part then leaves the text of its last
  // compressed member to the second, so that the output does not depend on the batches.
  std::string* pending_text_in = nullptr;
  std::string* pending_text_out = nullptr;
};

// Serializes and compresses ranges of rows for one worker. Not thread-safe.
class alignas(64) RangeSerializer {
 public:
  // One step passes the writer this many statements, or fewer if their terms reach kStepBytes.
  static constexpr size_t kStepStatements = 256;
  static constexpr size_t kStepBytes = 64 * kKiB;
  // A worker buffers about this much text, and as much compressed data, before it waits for its
  // turn.
  static constexpr size_t kBufferBytes = kMiB;

  using Emit = std::function<void(std::string_view)>;

  // `check_step` is called with the size of the terms that are about to be written, and may throw.
  RangeSerializer(const RdfWriter& writer, const Selection& selection,
                  const SerializeOptions& options, std::function<void(uint64_t)> check_step)
      : writer_(writer),
        selection_(selection),
        options_(options),
        check_step_(std::move(check_step)),
        cursor_(*selection.table),
        compressor_(options.compression) {}

  // Calls `emit` at the end, and earlier only if the buffer is full.
  StatementDigest Write(const RowRange& range, const TermStore& terms, const Emit& emit);

 private:
  std::span<const Statement> Decode(uint64_t from, uint64_t to, const TermStore& terms);
  // Serializes a prefix of `statements`, and returns its length.
  size_t SerializeStep(const Statement* previous, std::span<const Statement> statements);
  // Unless `all` is set, text that does not fill a compressed member stays in the buffer.
  void FlushText(const Emit& emit, bool all);

  const RdfWriter& writer_;
  const Selection& selection_;
  const SerializeOptions& options_;
  std::function<void(uint64_t)> check_step_;
  RowCursor cursor_;
  Compressor compressor_;
  std::array<IdStatement, kStepStatements> ids_{};
  std::array<Statement, kStepStatements> statements_;
  std::string text_;
  std::string compressed_;
};

}  // namespace ingot
