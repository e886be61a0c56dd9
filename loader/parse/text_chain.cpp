#include "loader/parse/text_chain.h"

#include <algorithm>

#include "base/thread_pool.h"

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
      state_(std::move(start)),
      memory_(options) {}

void TextChain::Parse(const Piece& piece, ParseTools& tools, const Take& take) {
  try {
    // The batch may point into the context that the guess started from.
    TextState earlier;
    std::optional<ParsedFragment> guessed;
    if (turn_ != piece.number && (doubt_ < kMaxDoubt / 2 || piece.number % 16 == 0)) {
      {
        const std::lock_guard lock(mutex_);
        earlier = state_;
      }
      tools.batch.Clear();
      guessed = tools.parser.ParseSpeculatively(piece.text, earlier, options_, tools.batch);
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

void TextChain::Settle(const Piece& piece, std::optional<ParsedFragment> guessed, ParseTools& tools,
                       const Take& take) {
  TextState state = state_;
  TextFragment text = piece.text;
  const bool joins = unfinished_bytes_ > 0;
  if (ended_) return SetState(state, true);
  if (refusal_) estimator_->Feed(text.text);
  if (refusal_ || (joins && !Join(piece, tools, text))) {
    return refusal_ ? EndScannedPiece(piece) : SetState(state, true);
  }
  if (guessed) {
    if (joins || !ValidateSpeculation(state, *guessed, tools.batch)) guessed.reset();
    doubt_ = guessed ? doubt_ / 2 : std::min(doubt_ + 1, kMaxDoubt);
  }
  const bool large = text.text.size() > large_text_bytes_;
  for (;; guessed.reset()) {
    const std::optional<ParsedFragment> result = ParseOrRefuse(text, state, guessed, tools, take);
    if (!result) {
      tools.batch.Clear();
      tools.joined.Free();
      return EndScannedPiece(piece);
    }
    const ParsedFragment& parsed = *result;
    const uint64_t offset = text.offset;
    if (parsed.end == ParsedFragment::End::kError) {
      ended_ = true;
      large_ = false;
      SetState(state, true);
      return take(tools.batch, offset, true);
    }
    text = {text.text.substr(parsed.consumed), offset + parsed.consumed, text.last};
    if (parsed.end == ParsedFragment::End::kBatchFull) {
      if (!parsed.at_long_statement && parsed.consumed < piece_bytes_ &&
          piece_bytes_ > kMinPieceBytes) {
        piece_bytes_ = std::max(parsed.consumed * 3 / 4, kMinPieceBytes);
      }
      take(tools.batch, offset, false);
      SetState(state = parsed.state, false);
    } else if (large) {
      // Keeps its turn, so that only one large text is in memory at a time.
      take(tools.batch, offset, false);
      tools.batch.Clear();
      memory_.Release(MemoryUse::kStatement);
      KeepUnfinished(text.text, parsed.state);
      tools.joined.Free();
      return SetState(parsed.state, true);
    } else {
      KeepUnfinished(text.text, parsed.state);
      SetState(parsed.state, true);
      return take(tools.batch, offset, false);
    }
  }
}

std::optional<ParsedFragment> TextChain::ParseOrRefuse(const TextFragment& text, const TextState& state,
                                                    std::optional<ParsedFragment> guessed,
                                                    ParseTools& tools, const Take& take) try {
  // A resumed state is counted here, since no refusal may follow the parts of a long statement.
  memory_.Reserve(MemoryUse::kPrefixes, state.prefix_bytes());
  if (!guessed) {
    tools.batch.Clear();
    guessed = tools.parser.Parse(text, state, options_, tools.batch,
                                 [&](const StatementBatch& part) { take(part, text.offset, false); });
  }
  memory_.Reserve(MemoryUse::kPrefixes, guessed->state.prefix_bytes());
  return guessed;
} catch (const TooLargeForMemoryError& refusal) {
  Refuse(refusal, text.text, state);
  return std::nullopt;
}

bool TextChain::HasRoomForText(uint64_t bytes) {
  // Each worker has room of its own for a text that is not large.
  const uint64_t pooled = bytes - std::min(bytes, large_text_bytes_);
  return memory_.TryReserve(MemoryUse::kStatement, kCopiesOfTextStatement * pooled);
}

void TextChain::Refuse(TooLargeForMemoryError refusal, std::string_view text, const TextState& state) {
  if (refusal.line == 0) refusal.line = state.position.line;
  refusal.required = {.state_bytes = state.prefix_bytes()};
  refusal_ = refusal;
  estimator_ = MakeMemoryEstimator(options_.syntax, state.expansion_bytes());
  estimator_->Feed(text);
  unfinished_.Free();
  memory_.Release(MemoryUse::kStatement);
  large_ = false;
  doubt_ = kMaxDoubt;
}

void TextChain::EndScannedPiece(const Piece& piece) {
  if (!piece.text.last && !estimator_->done()) return SetState(TextState(state_), true);
  TooLargeForMemoryError refusal = *refusal_;
  if (refusal.cause == nullptr)
    refusal.bytes = std::max(refusal.bytes, estimator_->first_statement_bytes());
  MemoryRequirement need = estimator_->requirement();
  need.state_bytes += refusal.required.state_bytes;
  need.Include({.text_statement_bytes = refusal.bytes + refusal.bytes / 8});
  refusal.required = need;
  throw refusal;
}

bool TextChain::Join(const Piece& piece, ParseTools& tools, TextFragment& joined) {
  const std::string_view text = piece.text.text;
  const uint64_t size = unfinished_bytes_ + text.size();
  text.copy(unfinished_.Reserve(size) + unfinished_bytes_, text.size());
  unfinished_bytes_ = size;
  if (!HasRoomForText(size)) {
    Refuse(memory_.MakeError(MemoryUse::kStatement, kCopiesOfTextStatement * size),
           {unfinished_.data(), size}, state_);
    return false;
  }
  if (size > large_text_bytes_) large_ = true;
  if (size < parse_again_at_ && !piece.closes) return false;
  std::swap(unfinished_, tools.joined);
  joined = {{tools.joined.data(), size}, state_.position.offset, piece.text.last};
  return true;
}

void TextChain::KeepUnfinished(std::string_view text, const TextState& state) {
  unfinished_bytes_ = text.size();
  if (text.size() > options_.max_statement_bytes || !HasRoomForText(text.size())) {
    return Refuse({0, text.size()}, text, state);
  }
  large_ = text.size() > large_text_bytes_;
  if (text.empty()) return;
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
