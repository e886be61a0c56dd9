#pragma once

// The speculative parallel parser for N-Triples, N-Quads, Turtle, TriG and N3.
//
// A document is split into fragments at the positions that PredictBoundary returns. Threads parse
// the fragments concurrently, each from a predicted state. ValidateSpeculation then checks each
// prediction in document order, and a mispredicted fragment is parsed again. Wherever the
// boundaries fall, the statements, prefixes, diagnostics and fixes match a sequential parse.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "format/syntax/common/read_options.h"
#include "format/syntax/common/statement_batch.h"

namespace ingot {

// This many bytes after the text of a fragment must be readable. Their content does not matter.
inline constexpr size_t kTextPadding = 64;

// The state that affects the meaning of later text: the base IRI, the prefixes, the open graph, and
// the subject and predicate of a very long statement that is still open. Defined in context.h.
struct TextContext;

// The parser's state between two statements. It is cheap to copy and safe to share among threads.
struct TextState {
  // The lexical state, since a boundary may also fall inside a comment or between CR and LF.
  enum class Gap : uint8_t { kPlain, kAfterCr, kInComment };

  TextPosition position;
  std::shared_ptr<const TextContext> context;
  Gap gap = Gap::kPlain;

  static TextState AtStart(const ReadOptions& options);

  // Returns the memory to reserve for the prefixes and the base IRI.
  uint64_t prefix_bytes() const;
  // Returns the maximum number of bytes that a prefix or the base adds to an IRI.
  uint64_t expansion_bytes() const;

  // Serializes the state for a checkpoint. Restore throws DecodeError if `saved` is malformed.
  std::string Save() const;
  static TextState Restore(std::string_view saved);
};

// A contiguous range of a document. It may start and end at any byte.
struct TextFragment {
  std::string_view text;  // UTF-8 that is not yet validated.
  uint64_t offset = 0;    // The offset of `text` in the document.
  bool last = false;      // Whether this is the document's last fragment.
};

// The assumptions of a speculative parse, and its changes to the state.
struct TextSpeculation;

// How far a parse of a fragment got, and why it stopped.
struct ParsedFragment {
  enum class End {
    // All text was parsed, except for an unfinished statement if more fragments follow.
    kEndOfText,
    kBatchFull,  // The remaining text needs another batch.
    kError,      // The batch's last diagnostic ends the reading.
  };
  End end = End::kEndOfText;
  // Set with kBatchFull if parsing stopped just before or just after a statement that has too many
  // triples for one batch. Such a statement needs its own call of Parse.
  bool at_long_statement = false;
  size_t consumed = 0;  // The bytes of text that the batch covers.
  TextState state;      // The state after those bytes. A speculative parse leaves it unset.
  std::shared_ptr<const TextSpeculation> speculation;
};

// Returns an offset in `sample` at which a statement probably starts. It is the first candidate,
// unless a more reliable one follows within 16 KB. The result depends only on the arguments, so two
// threads that examine the same sample agree.
std::optional<size_t> PredictBoundary(Syntax syntax, std::string_view sample);

// Receives every batch but the last of a statement that has too many triples for one batch. It is
// called only after the whole statement has been validated.
using PartialBatchSink = std::function<void(const StatementBatch&)>;

// Owns the scratch space for parsing. Each thread needs its own parser.
class TextParser {
 public:
  TextParser();
  ~TextParser();

  // Parses `fragment` into the empty `batch`. The terms may point into the text, and into the
  // contexts of `state` and of the result. Throws TooLargeForMemoryError, but never after calling
  // `sink`. Without a sink, the triples of each statement must fit in
  // ReadOptions::max_statement_bytes.
  // Requires: `state` is the actual state at `fragment.offset`.
  ParsedFragment Parse(const TextFragment& fragment, const TextState& state,
                       const ReadOptions& options, StatementBatch& batch,
                       const PartialBatchSink& sink = {});

  // Like Parse, but predicts the starting state from an `earlier` state of the same document. No
  // content of the text makes it throw.
  ParsedFragment ParseSpeculatively(const TextFragment& fragment, const TextState& earlier,
                                    const ReadOptions& options, StatementBatch& batch);

 private:
  struct Scratch;
  std::unique_ptr<Scratch> scratch_;
};

// Returns whether Parse from `state`, the actual state at the start of the fragment, would have had
// the same result as ParseSpeculatively. If so, sets `parsed.state`, and corrects the positions and
// the name of the initially open graph in `batch`. Fragments are validated serially, so this
// touches no statement unless that graph name was mispredicted.
bool ValidateSpeculation(const TextState& state, ParsedFragment& parsed, StatementBatch& batch);

}  // namespace ingot
