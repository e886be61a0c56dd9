#include "loader/distributed/sliced_file.h"

#include <algorithm>

namespace ingot {
namespace {

// Where the directives of most files stand.
constexpr uint64_t kTopBytes = kMiB;

}  // namespace

std::optional<Document> OpenSliceable(const ParseContext& context, uint64_t input) try {
  const auto documents = OpenDocuments(context.workspace.files(), context.inputs[input].file.path,
                                       {.syntax = context.options.syntax,
                                        .encoding = context.options.encoding,
                                        .memory_bytes = context.budget.input_bytes});
  std::optional<Document> document = documents->Next();
  if (!document || documents->IsArchive() || !document->plain ||
      !IsTurtleFamily(document->syntax)) {
    return std::nullopt;
  }
  document->text.reset();
  return document;
} catch (const WindowTooLarge&) {
  return std::nullopt;
}

SlicedFile::SlicedFile(ParseContext& context, const Document& document, uint64_t input,
                       TextState start, const std::vector<uint64_t>& cuts,
                       std::function<void(Yield)> accept)
    : context_(context),
      input_(input),
      options_(ReadOptionsFor(context, document, MakeDocumentId(input, 0))),
      accept_(std::move(accept)),
      state_(std::move(start)),
      slices_(cuts.size() - 1) {
  TextState predicted = state_;
  if (options_.syntax > Syntax::kNQuads) {
    const Outline top = Outline::Of(document, cuts[0], std::min(cuts[0] + kTopBytes, cuts[1]),
                                    context.workspace.job().progress());
    predicted = top.Apply(state_, options_, *parser_);
  }
  for (size_t i = 0; i < slices_.size(); ++i) slices_[i] = {cuts[i], cuts[i + 1], predicted};
  slices_.back().to = SliceOrder::kEnd;
  if (options_.syntax == Syntax::kTriG) BeginOutlines();
}

std::optional<SliceOrder> SlicedFile::Next() {
  const auto order = [&](SliceOrder::Kind kind, size_t number, std::string state) {
    return SliceOrder{
        kind, input_, number, slices_[number].from, slices_[number].to, std::move(state)};
  };
  if (done()) return std::nullopt;
  if (outlined_ && next_outline_ + 1 < slices_.size()) {
    return order(SliceOrder::Kind::kOutline, next_outline_++, "");
  }
  for (size_t number = first_; number < (outlining() ? first_ + 1 : slices_.size()); ++number) {
    Slice& slice = slices_[number];
    if (slice.out || slice.result) continue;
    slice.out = true;
    return number == first_ ? order(SliceOrder::Kind::kParse, number, state_.Save())
                            : order(SliceOrder::Kind::kGuess, number, slice.predicted.Save());
  }
  return std::nullopt;
}

void SlicedFile::Take(SliceResult result) {
  const size_t number = result.order.number;
  Slice& slice = slices_[number];
  if (result.order.kind == SliceOrder::Kind::kOutline) {
    slice.outline = std::move(result.outline);
    if (--outlines_missing_ == 0) Predict();
    return;
  }
  slice.out = false;
  slice.files = std::make_unique<Task>(context_.workspace.scratch());
  slice.files->AdoptFiles(std::move(result.yield.files));
  slice.result = std::move(result);
  if (done()) return Discard(slice);
  if (number > first_ && !outlining()) DiscardIfMispredicted(slice);
  Settle();
}

void SlicedFile::BeginOutlines() {
  outlined_ = true;
  next_outline_ = first_;
  outlines_missing_ = slices_.size() - 1 - first_;
}

void SlicedFile::Predict() {
  if (done()) return;
  slices_[first_].predicted = state_;
  for (size_t number = first_ + 1; number < slices_.size(); ++number) {
    const Slice& before = slices_[number - 1];
    slices_[number].predicted = before.outline.Apply(before.predicted, options_, *parser_);
    DiscardIfMispredicted(slices_[number]);
  }
}

void SlicedFile::DiscardIfMispredicted(Slice& slice) {
  if (slice.result &&
      !SameContext(TextState::Restore(slice.result->order.state), slice.predicted)) {
    Discard(slice);
  }
}

void SlicedFile::Discard(Slice& slice) {
  if (!slice.result) return;
  context_.workspace.job().progress().Retract(slice.result->yield.bytes,
                                              slice.result->yield.statements);
  slice.result.reset();
  slice.files.reset();
}

void SlicedFile::Settle() {
  while (!done() && slices_[first_].result) {
    if (!Holds(*slices_[first_].result)) return Discard(slices_[first_]);
    Accept(slices_[first_]);
    if (done() || outlining() || SameContext(state_, slices_[first_].predicted)) continue;
    if (outlined_) {
      Predict();
    } else {
      BeginOutlines();
    }
  }
}

bool SlicedFile::Holds(const SliceResult& result) const {
  if (result.order.kind == SliceOrder::Kind::kParse) return true;
  // The message of a fault has its line in it, so that is found again from the true state.
  const TextState from_line_one{{.offset = state_.position.offset}, state_.context, state_.gap};
  return !result.yield.fault && result.order.state == from_line_one.Save();
}

void SlicedFile::Accept(Slice& slice) {
  const bool guessed = slice.result->order.kind == SliceOrder::Kind::kGuess;
  const Position start = guessed ? state_.position : Position();
  Yield yield = std::move(slice.result->yield);
  yield.files = slice.files->TakeFiles();
  slice.result.reset();
  for (Chunk& chunk : yield.chunks) chunk.counted_from = start;

  // A file that is skipped stands at its next document.
  std::erase_if(yield.cursors, [](const InputCursor& cursor) { return cursor.member > 0; });
  const bool goes_on = !yield.cursors.empty() && !yield.fault;
  if (goes_on) {
    state_ = TextState::Restore(yield.cursors[0].text_state);
    state_.position = CountedFrom(start, state_.position);
    yield.cursors[0].text_state = state_.Save();
    // The last slice falls short only if it was asked to stop.
    if (first_ + 1 < slices_.size()) ++first_;
  } else {
    for (; !done(); ++first_) Discard(slices_[first_]);
  }
  accept_(std::move(yield));
}

}  // namespace ingot
