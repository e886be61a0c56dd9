#include "loader/parse/text_chain.h"

#include <algorithm>

#include "base/threads.h"

namespace ingot {
namespace {

constexpr size_t kMinPieceBytes = 16 * kKiB;
constexpr uint64_t kMaxDoubt = 16;

}  // namespace

TextChain::TextChain(const ReadOptions& options, TextState start, size_t piece_bytes,
                     uint64_t large_text_bytes)
    : options_(options),
      large_text_bytes_(large_text_bytes),
      piece_bytes_(piece_bytes),
      state_(std::move(start)) {}

void TextChain::Parse(const Piece& piece, ParseTools& tools, const Take& take) {
  try {
    // The batch may point into the context that the guess started from.
    TextState earlier;
    std::optional<ParsedPiece> guessed;
    if (turn_ != piece.number && (doubt_ < kMaxDoubt / 2 || piece.number % 16 == 0)) {
      {
        const std::lock_guard lock(mutex_);
        earlier = state_;
      }
      tools.batch.Clear();
      guessed = tools.parser.Guess(piece.text, earlier, options_, tools.batch);
    }
    AwaitTurn(piece.number);
    Settle(piece, std::move(guessed), tools, take);
  } catch (...) {
    if (turn_ <= piece.number) Fail(piece);
    throw;
  }
}

bool TextChain::Fail(const Piece& piece) {
  AwaitTurn(piece.number);
  const bool was_reading = !ended_.exchange(true);
  large_ = false;
  SetState(TextState(state_), true);
  return was_reading;
}

void TextChain::Settle(const Piece& piece, std::optional<ParsedPiece> guessed, ParseTools& tools,
                       const Take& take) {
  TextState state = state_;
  TextPiece text = piece.text;
  const bool joins = unfinished_bytes_ > 0;
  if (ended_ || (joins && !Join(piece, tools, text))) return SetState(state, true);
  if (guessed) {
    if (joins || !Confirm(state, *guessed, tools.batch)) guessed.reset();
    doubt_ = guessed ? doubt_ / 2 : std::min(doubt_ + 1, kMaxDoubt);
  }
  const bool large = text.text.size() > large_text_bytes_;
  for (;; guessed.reset()) {
    if (!guessed) tools.batch.Clear();
    const ParsedPiece parsed =
        guessed ? *guessed : tools.parser.Parse(text, state, options_, tools.batch);
    const uint64_t offset = text.offset;
    if (parsed.end == ParsedPiece::End::kProblem) {
      ended_ = true;
      large_ = false;
      SetState(state, true);
      return take(tools.batch, offset, true);
    }
    text = {text.text.substr(parsed.consumed), offset + parsed.consumed, text.last};
    if (parsed.end == ParsedPiece::End::kBatchFull) {
      if (parsed.consumed < piece_bytes_ && piece_bytes_ > kMinPieceBytes) {
        piece_bytes_ = std::max(parsed.consumed * 3 / 4, kMinPieceBytes);
      }
      take(tools.batch, offset, false);
      SetState(state = parsed.state, false);
    } else if (large) {
      // Keeps its turn, so that only one large text is in memory at a time.
      take(tools.batch, offset, false);
      tools.batch.Clear();
      KeepUnfinished(text.text);
      tools.joined.Free();
      return SetState(parsed.state, true);
    } else {
      KeepUnfinished(text.text);
      SetState(parsed.state, true);
      return take(tools.batch, offset, false);
    }
  }
}

bool TextChain::Join(const Piece& piece, ParseTools& tools, TextPiece& joined) {
  const std::string_view text = piece.text.text;
  const uint64_t size = unfinished_bytes_ + text.size();
  if (!too_large_) text.copy(unfinished_.Reserve(size) + unfinished_bytes_, text.size());
  unfinished_bytes_ = size;
  if (too_large_) {
    if (!piece.ends_at_border && !piece.text.last && size <= ReadOptions().max_statement_bytes) {
      return false;
    }
    throw TooLargeForMemory{state_.position.line, size};
  }
  if (size > large_text_bytes_) large_ = true;
  if (size < parse_again_at_ && !piece.closes) return false;
  std::swap(unfinished_, tools.joined);
  joined = {{tools.joined.data(), size}, state_.position.offset, piece.text.last};
  return true;
}

void TextChain::KeepUnfinished(std::string_view text) {
  unfinished_bytes_ = text.size();
  too_large_ = text.size() > options_.max_statement_bytes;
  large_ = !too_large_ && text.size() > large_text_bytes_;
  if (text.empty() || too_large_) return;
  text.copy(unfinished_.Reserve(text.size()), text.size());
  // Waiting until it has doubled keeps the cost of a long statement linear.
  parse_again_at_ = std::min<uint64_t>(2 * text.size(), options_.max_statement_bytes + 1);
}

void TextChain::AwaitTurn(uint64_t number) {
  if (turn_ == number || SpinBriefly([&] { return turn_ == number; })) return;
  std::unique_lock lock(mutex_);
  turn_changed_.wait(lock, [&] { return turn_ == number; });
}

void TextChain::SetState(const TextState& state, bool end_turn) {
  {
    const std::lock_guard lock(mutex_);
    state_ = state;
    if (end_turn) ++turn_;
  }
  turn_changed_.notify_all();
}

}  // namespace ingot
