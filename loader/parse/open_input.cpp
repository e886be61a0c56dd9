#include "loader/parse/open_input.h"

namespace ingot {

OpenInput::OpenInput(ParseContext& context, InputCursor cursor, std::optional<uint64_t> slice_end)
    : context_(context), number_(cursor.input), start_(std::move(cursor)), slice_end_(slice_end) {
  const Input& input = context.inputs[number_];
  if (input.extras && input.extras->make_reader) return;
  documents_ = OpenDocuments(context.workspace.files(), input.file.path,
                             {.syntax = context.options.syntax,
                              .encoding = context.options.encoding,
                              .threads = context.budget.workers,
                              .memory_bytes = context.budget.input_bytes});
}

std::optional<OpenInput::Work> OpenInput::Take(ParseWorker& worker) {
  try {
    return Step(worker);
  } catch (...) {
    exhausted_ = true;
    if (reading()) ThrowFailure(document_->id(), document_->claimed(), document_->document().name);
    ThrowFailure(MakeDocumentId(number_, members_seen_), 0, context_.inputs[number_].file.path);
  }
}

std::optional<OpenInput::Work> OpenInput::Step(ParseWorker& worker) {
  if (!reading()) OpenNext(worker);
  if (!reading()) return std::nullopt;
  const std::optional<OpenDocument::Claimed> claimed = document_->Claim(worker);
  if (document_->all_claimed()) {
    // Asking for a next document reads the rest of this one, and finds any damage in that.
    const bool cut_short = !claimed || claimed->ends_reading;
    const bool goes_on =
        context_.options.on_error == OnError::kSkipFile || context_.options.check_only;
    exhausted_ = cut_short ? !goes_on : !archive_;
  }
  if (!claimed) return std::nullopt;
  ReportProgress(claimed->piece);
  return Work{document_, *claimed};
}

void OpenInput::OpenNext(ParseWorker& worker) {
  std::optional<Document> next;
  if (documents_) {
    next = documents_->Next();
    archive_ = documents_->IsArchive();
  } else if (members_seen_ == 0) {
    next = Document{.name = context_.inputs[number_].file.path};
  }
  if (!next) {
    exhausted_ = true;
    if (!documents_ || documents_->passed_over() == 0) return;
    worker.AddNote({.document = MakeDocumentId(number_, members_seen_),
                    .kind = NoteKind::kPassedOver,
                    .record = ToRecord(documents_->passed_over())});
    return;
  }
  if (members_seen_ >= start_.member) {
    document_ = std::make_shared<OpenDocument>(
        context_, std::move(*next),
        members_seen_ == start_.member ? start_ : InputCursor{number_, members_seen_},
        slice_end_.value_or(UINT64_MAX));
  }
  ++members_seen_;
}

void OpenInput::ReportProgress(const Piece& piece) {
  if (!documents_) return;
  const bool in_pieces = document_->chain() != nullptr;
  const bool plain = in_pieces && document_->document().plain && !archive_;
  const uint64_t reached = plain ? piece.to : documents_->bytes_read();
  Progress& progress = context_.workspace.job().progress();
  if (!reported_bytes_) {
    const bool resumed = start_.member > 0 || start_.batches > 0 || !start_.text_state.empty();
    reported_bytes_ = plain ? piece.from : resumed ? reached : 0;
    if (!slice_end_) progress.Skip(*reported_bytes_);
  }
  const uint64_t more = reached - std::min(reached, *reported_bytes_);
  *reported_bytes_ += more;
  progress.Advance(more);
  if (!in_pieces) context_.parsed_bytes += more;
}

bool OpenInput::Finish(const Work& work, ParseWorker& worker) {
  try {
    return work.document->Finish(work.claimed, worker);
  } catch (...) {
    ThrowFailure(work.document->id(), work.claimed.piece.number, work.document->document().name);
  }
}

void OpenInput::ThrowFailure(DocumentId document, uint64_t piece, const std::string& name) const {
  std::optional<MemoryRefusal> refusal;
  try {
    throw;
  } catch (const ChunkFailure& chunk) {
    std::rethrow_exception(chunk.error);
  } catch (const TooLargeForMemoryError& fault) {
    refusal = MemoryRefusal::Of(fault, name);
  } catch (const WindowTooLarge& fault) {
    refusal = MemoryRefusal::Of(fault, name);
  } catch (const Error&) {
    throw InputFailure{document, piece, std::current_exception()};
  }
  throw InputFailure{document, piece, refusal->ToError(context_), refusal};
}

std::shared_ptr<const TextChain> OpenInput::large_chain() const {
  if (!reading() || document_->chain() == nullptr || !document_->chain()->large()) return nullptr;
  return {document_, document_->chain()};
}

InputCursor OpenInput::cursor() const {
  if (!document_) return start_;
  // A document that is skipped must not be met, and counted, again.
  const bool skipped = document_->chain() != nullptr && document_->chain()->ended();
  return (reading() || stops_short()) && !skipped ? document_->cursor()
                                                  : InputCursor{number_, members_seen_};
}

std::optional<InputCursor> OpenInput::CursorAfterFailure() const {
  const bool skips = context_.options.on_error == OnError::kSkipFile;
  if (archive_ || skips || !document_ || document_->chain() == nullptr) return std::nullopt;
  return document_->cursor();
}

}  // namespace ingot
