#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>

#include "format/syntax/common/document_memory.h"
#include "format/syntax/factories.h"
#include "loader/parse/piece_cutter.h"

namespace ingot {

// What a thread needs to parse pieces.
struct ParseTools {
  TextBuffer buffer;
  TextBuffer joined;  // For a piece with the unfinished statement before it.
  TextParser parser;
  StatementBatch batch;
};

// Parses the pieces of one document on many threads, with the result of one parse from its start.
// A piece is parsed from a guessed state, and then waits for its turn, in which the guess is
// confirmed or the piece parsed again. Only then does its batch count, so no guess is ever
// withdrawn. Thread-safe.
class TextChain {
 public:
  // Gets each batch with the offset at which it starts. `ends_reading` says that its last problem
  // ends the document.
  using Take = std::function<void(const StatementBatch& batch, uint64_t offset, bool ends_reading)>;

  // Requires: `options` outlives this.
  TextChain(const ReadOptions& options, TextState start, size_t piece_bytes,
            uint64_t large_text_bytes);

  // Each piece that was claimed must come to one of these two, or those after it wait for ever.
  // Parse throws TooLargeForMemoryError and what `take` throws.
  void Parse(const Piece& piece, ParseTools& tools, const Take& take);
  // For a piece that could not be read. False if the reading had ended before it.
  bool Fail(const Piece& piece);

  // Whether the rest of the document is not wanted.
  bool ended() const { return ended_; }
  // Whether it holds so much text of an unfinished statement that other documents must not.
  bool large() const { return large_; }
  // How much the next piece should take, for its statements to fit one batch.
  size_t piece_bytes() const { return piece_bytes_; }
  // After the last statement that counts. Requires: no piece is under way.
  const TextState& state() const { return state_; }

 private:
  void AwaitTurn(uint64_t number);
  void SetState(const TextState& state, bool end_turn);
  // Puts the unfinished statement in front of `piece`. False if that is not yet worth a parse.
  bool Join(const Piece& piece, ParseTools& tools, TextFragment& joined);
  // `text` starts at `state`.
  void KeepUnfinished(std::string_view text, const TextState& state);
  // Whether there is memory for this much text of one statement.
  bool HasRoomForText(uint64_t bytes);
  // Parses `text` unless there is a confirmed guess. Empty after a refusal.
  std::optional<ParsedFragment> ParseOrRefuse(const TextFragment& text, const TextState& state,
                                           std::optional<ParsedFragment> guessed, ParseTools& tools,
                                           const Take& take);
  // From now on, the text is only scanned for the memory it needs. `text` starts at `state`.
  void Refuse(TooLargeForMemoryError refusal, std::string_view text, const TextState& state);
  // Ends the turn of a piece that was scanned, or throws the refusal if the scan is complete.
  void EndScannedPiece(const Piece& piece);
  // In the piece's turn, which it ends unless it throws first.
  void Settle(const Piece& piece, std::optional<ParsedFragment> guessed, ParseTools& tools,
              const Take& take);

  const ReadOptions& options_;
  const uint64_t large_text_bytes_;
  std::atomic<size_t> piece_bytes_;
  std::atomic<bool> ended_ = false;
  std::atomic<bool> large_ = false;
  // Rises with wrong guesses. While it is high, most pieces wait rather than guess.
  std::atomic<uint64_t> doubt_ = 0;

  std::mutex mutex_;
  std::condition_variable turn_changed_;
  std::atomic<uint64_t> turn_ = 0;
  TextState state_;  // Written under the lock, by the piece whose turn it is.

  // These belong to the piece whose turn it is.
  TextBuffer unfinished_;
  uint64_t unfinished_bytes_ = 0;
  uint64_t parse_again_at_ = 0;
  DocumentMemory memory_;
  // These two are set together.
  std::optional<TooLargeForMemoryError> refusal_;
  std::unique_ptr<MemoryEstimator> estimator_;
};

}  // namespace ingot
