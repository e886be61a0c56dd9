#include "loader/parse/input_reader.h"

namespace ingot::parse {
namespace {

std::string MessageOf(const std::exception_ptr& cause) {
  try {
    std::rethrow_exception(cause);
  } catch (const std::exception& error) {
    return error.what();
  }
}

}  // namespace

InputError::InputError(DocumentId document, uint64_t fragment, const std::exception_ptr& cause,
                       std::optional<MemoryShortfall> shortfall)
    : Error(MessageOf(cause)),
      document(document),
      fragment(fragment),
      cause(cause),
      shortfall(std::move(shortfall)) {}

InputReader::InputReader(ParseContext& context, InputCursor cursor,
                         std::optional<uint64_t> end_offset)
    : context_(context), number_(cursor.input), start_(std::move(cursor)), end_offset_(end_offset) {
  if (context.inputs[number_].has_custom_reader()) return;
  documents_ = context.OpenInput(number_, context.budget.parse_threads);
}

std::optional<InputReader::Work> InputReader::Claim(ThreadState& thread) {
  try {
    return ClaimStep(thread);
  } catch (...) {
    exhausted_ = true;
    if (reading())
      RethrowAsInputError(document_->id(), document_->claimed(), document_->document().name);
    RethrowAsInputError(MakeDocumentId(number_, members_seen_), 0,
                        context_.inputs[number_].file.path);
  }
}

std::optional<InputReader::Work> InputReader::ClaimStep(ThreadState& thread) {
  if (!reading()) OpenNext(thread);
  if (!reading()) return std::nullopt;
  const std::optional<DocumentReader::Claimed> claimed = document_->Claim(thread);
  if (document_->all_claimed()) {
    // Advancing to the next document reads the rest of this one, which detects any damage in it.
    const bool aborted = !claimed || claimed->ends_reading;
    const bool continues =
        context_.options.on_error == OnError::kSkipFile || context_.options.check_only;
    exhausted_ = aborted ? !continues : !archive_;
  }
  if (!claimed) return std::nullopt;
  ReportProgress(claimed->fragment);
  return Work{document_, *claimed};
}

void InputReader::OpenNext(ThreadState& thread) {
  std::optional<InputDocument> next;
  if (documents_) {
    next = documents_->Next();
    archive_ = documents_->IsArchive();
  } else if (members_seen_ == 0) {
    next = InputDocument{.name = context_.inputs[number_].file.path};
  }
  if (!next) {
    exhausted_ = true;
    if (!documents_ || documents_->ignored_members() == 0) return;
    thread.AddMetadata({.document = MakeDocumentId(number_, members_seen_),
                        .kind = MetadataKind::kIgnoredMembers,
                        .payload = ToRecord(documents_->ignored_members())});
    return;
  }
  if (members_seen_ >= start_.member) {
    document_ = std::make_shared<DocumentReader>(
        context_, std::move(*next),
        members_seen_ == start_.member ? start_ : InputCursor{number_, members_seen_},
        end_offset_.value_or(UINT64_MAX));
  }
  ++members_seen_;
}

void InputReader::ReportProgress(const Fragment& fragment) {
  if (!documents_) return;
  const bool in_fragments = document_->parser() != nullptr;
  const bool plain = in_fragments && document_->document().plain_file && !archive_;
  const uint64_t reached = plain ? fragment.to : documents_->bytes_read();
  Progress& progress = context_.workspace.job().progress();
  if (!reported_bytes_) {
    const bool resumed = start_.member > 0 || start_.batches > 0 || !start_.text_state.empty();
    reported_bytes_ = plain ? fragment.from : resumed ? reached : 0;
    if (!end_offset_) progress.Skip(*reported_bytes_);
  }
  const uint64_t advanced = reached - std::min(reached, *reported_bytes_);
  *reported_bytes_ += advanced;
  progress.Advance(advanced);
  if (!in_fragments) context_.parsed_bytes += advanced;
}

bool InputReader::Parse(const Work& work, ThreadState& thread) {
  try {
    return work.document->Parse(work.claimed, thread);
  } catch (...) {
    RethrowAsInputError(work.document->id(), work.claimed.fragment.number,
                        work.document->document().name);
  }
}

void InputReader::RethrowAsInputError(DocumentId document, uint64_t fragment,
                                      const std::string& name) const {
  std::optional<MemoryShortfall> shortfall;
  try {
    throw;
  } catch (const SpillError& error) {
    error.rethrow_nested();
  } catch (const TooLargeForMemoryError& error) {
    shortfall = MemoryShortfall::Of(error, name);
  } catch (const WindowTooLargeError& error) {
    shortfall = MemoryShortfall::Of(error, name);
  } catch (const Error&) {
    throw InputError(document, fragment, std::current_exception());
  }
  throw InputError(document, fragment, shortfall->ToError(context_), shortfall);
}

std::shared_ptr<const SpeculativeParser> InputReader::large_text_parser() const {
  if (!reading() || document_->parser() == nullptr || !document_->parser()->holds_large_text())
    return nullptr;
  return {document_, document_->parser()};
}

InputCursor InputReader::cursor() const {
  if (!document_) return start_;
  // A resumed load must not read and count a skipped document again.
  const bool skipped = document_->parser() != nullptr && document_->parser()->ended();
  return (reading() || ends_early()) && !skipped ? document_->cursor()
                                                 : InputCursor{number_, members_seen_};
}

std::optional<InputCursor> InputReader::CursorAfterError() const {
  const bool skips = context_.options.on_error == OnError::kSkipFile;
  if (archive_ || skips || !document_ || document_->parser() == nullptr) return std::nullopt;
  return document_->cursor();
}

}  // namespace ingot::parse
