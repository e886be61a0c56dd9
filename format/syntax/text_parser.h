#pragma once

// N-Triples, N-Quads, Turtle, TriG and N3, parsed in pieces so that one document keeps every thread
// busy. A document is cut where GuessBorder says, and each piece is parsed at once from a guessed
// state. Then, in order, Confirm proves each guess right or wrong. Wherever the cuts fall, the
// statements, prefixes, problems and mendings are those of one parse of the whole.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "format/syntax/batch.h"
#include "format/syntax/read_options.h"

namespace ingot {

// This many bytes after the text of a piece must be readable. They may hold anything.
inline constexpr size_t kTextPadding = 64;

// What the text so far means for the text to come: base, prefixes, the open graph, and the open
// subject and predicate of a very long statement.
struct TextContext;

// Where a parse stands, between two statements. Cheap to copy, and safe to share among threads.
struct TextState {
  // The text between statements may be cut too.
  enum class Gap : uint8_t { kPlain, kAfterCr, kInComment };

  Position position;
  std::shared_ptr<const TextContext> context;
  Gap gap = Gap::kPlain;

  static TextState AtStart(const ReadOptions& options);

  // The memory to allow for the prefixes and the base.
  uint64_t prefix_bytes() const;
  // The most that one of them adds to an IRI.
  uint64_t expansion_bytes() const;

  // For recovery points.
  std::string Save() const;
  static TextState Restore(std::string_view saved);
};

struct TextPiece {
  std::string_view text;  // UTF-8 that is not yet validated.
  uint64_t offset = 0;    // Of `text` in the document.
  bool last = false;      // The document ends with it.
};

// What a guessed parse took for granted, and how it changed the state.
struct TextGuess;

struct ParsedPiece {
  enum class End {
    kText,       // All is read, but for an unfinished statement at the end of a piece not the last.
    kBatchFull,  // The rest needs another batch.
    kProblem,    // The batch's last problem ends the reading.
  };
  End end = End::kText;
  // With kBatchFull: a statement with too many triples follows or has ended. It needs its own
  // parse.
  bool at_long_statement = false;
  size_t consumed = 0;  // Bytes of the text that the batch accounts for.
  TextState state;      // After those. Not set by a guessed parse.
  std::shared_ptr<const TextGuess> guess;
};

// An early place inside `window` where a statement probably starts: the first, unless there is a
// safer one within 16 KB. Depends on nothing else, so two threads that look at the same window
// agree.
std::optional<size_t> GuessBorder(Syntax syntax, std::string_view window);

// Receives the triples of a statement that has too many for one batch, a batch at a time, except
// the last. It is called only once all of the statement is known to be valid.
using TakePart = std::function<void(const Batch&)>;

// Holds one thread's scratch space.
class TextParser {
 public:
  TextParser();
  ~TextParser();

  // Fills `batch`, which is empty. Its terms may point into the text and into the contexts of
  // `state` and of the result. Throws TooLargeForMemory, but never after it has called `take_part`.
  // Without that, the triples of each statement must fit in ReadOptions::max_statement_bytes.
  // Requires: `state` is the true state at `piece.offset`.
  ParsedPiece Parse(const TextPiece& piece, const TextState& state, const ReadOptions& options,
                    Batch& batch, const TakePart& take_part = {});

  // The same, where only an `earlier` state of the document is known. Never throws for what the
  // text holds.
  ParsedPiece Guess(const TextPiece& piece, const TextState& earlier, const ReadOptions& options,
                    Batch& batch);

 private:
  struct Scratch;
  std::unique_ptr<Scratch> scratch_;
};

// Whether Parse from `state`, the true state at the start of the piece, would have given what
// Guess gave. If so, completes `parsed.state`, and in `batch` the positions and the name of the
// graph that the piece began in. Pieces take turns at this, so it touches no statement unless that
// name was guessed wrongly.
bool Confirm(const TextState& state, ParsedPiece& parsed, Batch& batch);

}  // namespace ingot
