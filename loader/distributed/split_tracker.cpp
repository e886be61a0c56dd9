#include "loader/distributed/split_tracker.h"

#include <algorithm>

#include "loader/parse/document_reader.h"

namespace ingot::parse {
namespace {

// Most files have all their directives within this many bytes of the start.
constexpr uint64_t kHeaderScanBytes = kMiB;

}  // namespace

std::optional<InputDocument> OpenSplittable(const ParseContext& context, uint64_t input) try {
  const auto documents = context.OpenInput(input);
  std::optional<InputDocument> document = documents->Next();
  if (!document || documents->IsArchive() || !document->plain_file ||
      !IsTurtleFamily(document->syntax)) {
    return std::nullopt;
  }
  document->text.reset();
  return document;
} catch (const WindowTooLargeError&) {
  return std::nullopt;
}

SplitTracker::SplitTracker(ParseContext& context, const InputDocument& document, uint64_t input,
                           TextState start, const std::vector<uint64_t>& offsets,
                           std::function<void(ParseOutput)> accept)
    : context_(context),
      input_(input),
      options_(ReadOptionsFor(context, document, MakeDocumentId(input, 0))),
      accept_(std::move(accept)),
      state_(std::move(start)),
      splits_(offsets.size() - 1) {
  TextState predicted = state_;
  if (options_.syntax > Syntax::kNQuads) {
    const ContextDelta header =
        ContextDelta::Of(document, offsets[0], std::min(offsets[0] + kHeaderScanBytes, offsets[1]),
                         context.workspace.job().progress());
    predicted = header.Apply(state_, options_, *parser_);
  }
  for (size_t i = 0; i < splits_.size(); ++i) splits_[i] = {offsets[i], offsets[i + 1], predicted};
  splits_.back().to = SplitTask::kEnd;
  if (options_.syntax == Syntax::kTriG) BeginPrescan();
}

std::optional<SplitTask> SplitTracker::Next() {
  const auto make_task = [&](SplitTask::Kind kind, size_t number, std::string state) {
    return SplitTask{
        kind, input_, number, splits_[number].from, splits_[number].to, std::move(state)};
  };
  if (done()) return std::nullopt;
  if (prescan_started_ && next_prescan_ + 1 < splits_.size()) {
    return make_task(SplitTask::Kind::kPrescan, next_prescan_++, "");
  }
  for (size_t number = first_; number < (prescanning() ? first_ + 1 : splits_.size()); ++number) {
    Split& split = splits_[number];
    if (split.assigned || split.result) continue;
    split.assigned = true;
    return number == first_
               ? make_task(SplitTask::Kind::kParse, number, state_.Save())
               : make_task(SplitTask::Kind::kSpeculate, number, split.predicted.Save());
  }
  return std::nullopt;
}

void SplitTracker::AddResult(SplitResult result) {
  const size_t number = result.task.number;
  Split& split = splits_[number];
  if (result.task.kind == SplitTask::Kind::kPrescan) {
    split.delta = std::move(result.delta);
    if (--pending_prescans_ == 0) Predict();
    return;
  }
  split.assigned = false;
  split.files = std::make_unique<Task>(context_.workspace.scratch());
  split.files->AdoptFiles(std::move(result.output.files));
  split.result = std::move(result);
  if (done()) return Discard(split);
  if (number > first_ && !prescanning()) DiscardIfMispredicted(split);
  AcceptValidResults();
}

void SplitTracker::BeginPrescan() {
  prescan_started_ = true;
  next_prescan_ = first_;
  pending_prescans_ = splits_.size() - 1 - first_;
}

void SplitTracker::Predict() {
  if (done()) return;
  splits_[first_].predicted = state_;
  for (size_t number = first_ + 1; number < splits_.size(); ++number) {
    const Split& before = splits_[number - 1];
    splits_[number].predicted = before.delta.Apply(before.predicted, options_, *parser_);
    DiscardIfMispredicted(splits_[number]);
  }
}

void SplitTracker::DiscardIfMispredicted(Split& split) {
  if (split.result && !SameContext(TextState::Restore(split.result->task.state), split.predicted)) {
    Discard(split);
  }
}

void SplitTracker::Discard(Split& split) {
  if (!split.result) return;
  context_.workspace.job().progress().Retract(split.result->output.bytes,
                                              split.result->output.statements);
  split.result.reset();
  split.files.reset();
}

void SplitTracker::AcceptValidResults() {
  while (!done() && splits_[first_].result) {
    if (!IsValid(*splits_[first_].result)) return Discard(splits_[first_]);
    Accept(splits_[first_]);
    if (done() || prescanning() || SameContext(state_, splits_[first_].predicted)) continue;
    if (prescan_started_) {
      Predict();
    } else {
      BeginPrescan();
    }
  }
}

bool SplitTracker::IsValid(const SplitResult& result) const {
  if (result.task.kind == SplitTask::Kind::kParse) return true;
  // An error message contains its line number, so a split that failed is parsed again from the
  // true state.
  const TextState from_line_one{{.offset = state_.position.offset}, state_.context, state_.gap};
  return !result.output.error && result.task.state == from_line_one.Save();
}

void SplitTracker::Accept(Split& split) {
  const bool speculative = split.result->task.kind == SplitTask::Kind::kSpeculate;
  const TextPosition start = speculative ? state_.position : TextPosition();
  ParseOutput output = std::move(split.result->output);
  output.files = split.files->TakeFiles();
  split.result.reset();
  for (Chunk& chunk : output.chunks) chunk.position_base = start;

  // If the file was skipped, its cursor points to the next document.
  std::erase_if(output.cursors, [](const InputCursor& cursor) { return cursor.member > 0; });
  const bool continues = !output.cursors.empty() && !output.error;
  if (continues) {
    state_ = TextState::Restore(output.cursors[0].text_state);
    state_.position = AbsolutePosition(start, state_.position);
    output.cursors[0].text_state = state_.Save();
    // The last split leaves a cursor only if a stop was requested.
    if (first_ + 1 < splits_.size()) ++first_;
  } else {
    for (; !done(); ++first_) Discard(splits_[first_]);
  }
  accept_(std::move(output));
}

}  // namespace ingot::parse
