#include "loader/parse/speculative_parser.h"

#include <algorithm>

#include "base/thread_pool.h"

namespace ingot::parse {
namespace {

constexpr size_t kMinFragmentBytes = 16 * kKiB;
constexpr uint64_t kMaxMispredictionScore = 16;

}  // namespace

SpeculativeParser::SpeculativeParser(const ReadOptions& options, TextState start,
                                     size_t fragment_bytes, uint64_t large_text_bytes)
    : options_(options),
      large_text_bytes_(large_text_bytes),
      fragment_bytes_(fragment_bytes),
      state_(std::move(start)),
      memory_(options) {}

void SpeculativeParser::Parse(const Fragment& fragment, ParseScratch& scratch,
                              const BatchCallback& on_batch) {
  try {
    // This keeps alive the context of the speculative parse, into which the batch may point.
    TextState earlier;
    std::optional<ParsedFragment> speculative;
    if (turn_ != fragment.number &&
        (misprediction_score_ < kMaxMispredictionScore / 2 || fragment.number % 16 == 0)) {
      earlier = confirmed_state();
      scratch.batch.Clear();
      speculative =
          scratch.parser.ParseSpeculatively(fragment.text, earlier, options_, scratch.batch);
    }
    AwaitTurn(fragment.number);
    Commit(fragment, std::move(speculative), scratch, on_batch);
  } catch (...) {
    if (turn_ <= fragment.number) Fail(fragment);
    throw;
  }
}

bool SpeculativeParser::Fail(const Fragment& fragment) {
  AwaitTurn(fragment.number);
  const bool was_reading = !ended_.exchange(true);
  holds_large_text_ = false;
  EndTurn(confirmed_state());
  return was_reading;
}

void SpeculativeParser::Commit(const Fragment& fragment, std::optional<ParsedFragment> speculative,
                               ParseScratch& scratch, const BatchCallback& on_batch) {
  TextState state = confirmed_state();
  TextFragment text = fragment.text;
  const bool joins = unfinished_bytes_ > 0;
  if (ended_) return EndTurn(state);
  if (memory_error_) estimator_->Feed(text.text);
  if (memory_error_ || (joins && !AppendToUnfinished(fragment, state, scratch, text))) {
    return memory_error_ ? EndEstimatedFragment(fragment) : EndTurn(state);
  }
  if (speculative) {
    if (joins || !ValidateSpeculation(state, *speculative, scratch.batch)) speculative.reset();
    misprediction_score_ = speculative ? misprediction_score_ / 2
                                       : std::min(misprediction_score_ + 1, kMaxMispredictionScore);
  }
  const bool large = text.text.size() > large_text_bytes_;
  for (;; speculative.reset()) {
    const std::optional<ParsedFragment> result =
        ParseWithinMemory(text, state, speculative, scratch, on_batch);
    if (!result) {
      scratch.batch.Clear();
      scratch.joined.Free();
      return EndEstimatedFragment(fragment);
    }
    const ParsedFragment& parsed = *result;
    const uint64_t offset = text.offset;
    if (parsed.end == ParsedFragment::End::kError) {
      ended_ = true;
      holds_large_text_ = false;
      EndTurn(state);
      return on_batch(scratch.batch, offset, true);
    }
    text = {text.text.substr(parsed.consumed), offset + parsed.consumed, text.last};
    if (parsed.end == ParsedFragment::End::kBatchFull) {
      if (!parsed.at_long_statement && parsed.consumed < fragment_bytes_ &&
          fragment_bytes_ > kMinFragmentBytes) {
        fragment_bytes_ = std::max(parsed.consumed * 3 / 4, kMinFragmentBytes);
      }
      on_batch(scratch.batch, offset, false);
      state = parsed.state;
      const MutexLock lock(mutex_);
      state_ = state;
    } else if (large) {
      // Deliver the batch within the turn, so that only one large text is in memory at a time.
      on_batch(scratch.batch, offset, false);
      scratch.batch.Clear();
      memory_.Release(MemoryUse::kStatement);
      RetainUnfinished(text.text, parsed.state);
      scratch.joined.Free();
      return EndTurn(parsed.state);
    } else {
      RetainUnfinished(text.text, parsed.state);
      EndTurn(parsed.state);
      return on_batch(scratch.batch, offset, false);
    }
  }
}

std::optional<ParsedFragment> SpeculativeParser::ParseWithinMemory(
    const TextFragment& text, const TextState& state, std::optional<ParsedFragment> speculative,
    ParseScratch& scratch, const BatchCallback& on_batch) try {
  // Reserve for a resumed state first, because no memory error may follow a partial delivery.
  memory_.Reserve(MemoryUse::kPrefixes, state.prefix_bytes());
  if (!speculative) {
    scratch.batch.Clear();
    speculative = scratch.parser.Parse(
        text, state, options_, scratch.batch,
        [&](const StatementBatch& part) { on_batch(part, text.offset, false); });
  }
  memory_.Reserve(MemoryUse::kPrefixes, speculative->state.prefix_bytes());
  return speculative;
} catch (const TooLargeForMemoryError& error) {
  BeginEstimate(error, text.text, state);
  return std::nullopt;
}

bool SpeculativeParser::TryReserveText(uint64_t bytes) {
  // Each thread's own budget covers the first `large_text_bytes_`.
  const uint64_t pooled = bytes - std::min(bytes, large_text_bytes_);
  return memory_.TryReserve(MemoryUse::kStatement, kCopiesOfTextStatement * pooled);
}

void SpeculativeParser::BeginEstimate(TooLargeForMemoryError error, std::string_view text,
                                      const TextState& state) {
  if (error.line == 0) error.line = state.position.line;
  error.required = {.state_bytes = state.prefix_bytes()};
  memory_error_ = error;
  estimator_ = MakeMemoryEstimator(options_.syntax, state.expansion_bytes());
  estimator_->Feed(text);
  unfinished_.Free();
  memory_.Release(MemoryUse::kStatement);
  holds_large_text_ = false;
  misprediction_score_ = kMaxMispredictionScore;
}

void SpeculativeParser::EndEstimatedFragment(const Fragment& fragment) {
  if (!fragment.text.last && !estimator_->done()) return EndTurn(confirmed_state());
  TooLargeForMemoryError error = *memory_error_;
  if (error.cause == nullptr)
    error.bytes = std::max(error.bytes, estimator_->first_statement_bytes());
  MemoryRequirement need = estimator_->requirement();
  need.state_bytes += error.required.state_bytes;
  need.Include({.text_statement_bytes = error.bytes + error.bytes / 8});
  error.required = need;
  throw error;
}

bool SpeculativeParser::AppendToUnfinished(const Fragment& fragment, const TextState& state,
                                           ParseScratch& scratch, TextFragment& joined) {
  const std::string_view text = fragment.text.text;
  const uint64_t size = unfinished_bytes_ + text.size();
  text.copy(unfinished_.Reserve(size) + unfinished_bytes_, text.size());
  unfinished_bytes_ = size;
  if (!TryReserveText(size)) {
    BeginEstimate(memory_.MakeError(MemoryUse::kStatement, kCopiesOfTextStatement * size),
                  {unfinished_.data(), size}, state);
    return false;
  }
  if (size > large_text_bytes_) holds_large_text_ = true;
  if (size < parse_again_at_ && !fragment.is_final) return false;
  std::swap(unfinished_, scratch.joined);
  joined = {{scratch.joined.data(), size}, state.position.offset, fragment.text.last};
  return true;
}

void SpeculativeParser::RetainUnfinished(std::string_view text, const TextState& state) {
  unfinished_bytes_ = text.size();
  if (text.size() > options_.max_statement_bytes || !TryReserveText(text.size())) {
    return BeginEstimate({0, text.size()}, text, state);
  }
  holds_large_text_ = text.size() > large_text_bytes_;
  if (text.empty()) return;
  text.copy(unfinished_.Reserve(text.size()), text.size());
  // Parsing again only when the text has doubled keeps the cost of a long statement linear.
  parse_again_at_ = std::min<uint64_t>(2 * text.size(), options_.max_statement_bytes + 1);
}

TextState SpeculativeParser::confirmed_state() const {
  const MutexLock lock(mutex_);
  return state_;
}

void SpeculativeParser::AwaitTurn(uint64_t number) {
  if (turn_ == number || SpinBriefly([&] { return turn_ == number; })) return;
  const MutexLock lock(mutex_);
  while (turn_ != number) turn_changed_.Wait(mutex_);
}

void SpeculativeParser::EndTurn(const TextState& state) {
  {
    const MutexLock lock(mutex_);
    state_ = state;
    ++turn_;
  }
  turn_changed_.NotifyAll();
}

}  // namespace ingot::parse
