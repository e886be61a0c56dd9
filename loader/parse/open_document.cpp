#include "loader/parse/open_document.h"

#include <fmt/core.h>

#include "format/rdf/term.h"
#include "loader/parse/summary.h"

namespace ingot {
namespace {

// Fixed, because a load resumes by counting a StatementReader's batches.
constexpr size_t kReaderBatchBytes = 512 * kKiB;

// For a file that is no RDF: one batch that says so.
class Refusal final : public StatementReader {
 public:
  explicit Refusal(std::string message) : message_(std::move(message)) {}

  bool Next(Batch& batch) override {
    batch.problems.push_back(
        {.position = {.line = 0}, .kind = "not RDF", .message = message_, .fatal = true});
    return false;
  }

 private:
  std::string message_;
};

}  // namespace

ReadOptions ReadOptionsFor(const ParseContext& context, const Document& document, DocumentId id) {
  const ParseOptions& given = context.options;
  const InputExtras* const extras = context.inputs[InputOf(id)].extras.get();
  const std::string& base = extras != nullptr && !extras->base.empty() ? extras->base : given.base;
  return {.syntax = document.syntax,
          .base = base.empty() ? document.iri : base,
          .blank_names = BlankNames(id, given.shared_blank_nodes),
          .keep_going = given.on_error == OnError::kSkipStatement,
          .lenient = given.lenient,
          .verify = given.verify,
          .batch_bytes = kReaderBatchBytes,
          .max_statement_bytes = context.budget.max_statement_bytes,
          .max_unstreamed_bytes = context.budget.max_unstreamed_bytes,
          .memory_pool = &context.memory_pool,
          .find_context = [&given](const std::string& url) {
            const auto found = given.contexts.find(url);
            return found == given.contexts.end() ? std::nullopt : std::optional(found->second);
          }};
}

void ParseWorker::Add(std::span<const Statement> statements, const Origin& origin) try {
  chunk.Add(statements, origin);
} catch (...) {
  throw ChunkFailure{std::current_exception()};
}

void ParseWorker::AddNote(const Note& note) try { chunk.AddNote(note); } catch (...) {
  throw ChunkFailure{std::current_exception()};
}

OpenDocument::OpenDocument(ParseContext& context, Document document, const InputCursor& cursor,
                           uint64_t end)
    : context_(context),
      document_(std::move(document)),
      start_(cursor),
      origin_{MakeDocumentId(cursor.input, cursor.member)},
      options_(ReadOptionsFor(context, document_, id())) {
  const ParseOptions& given = context.options;
  if (given.graph_per_file && document_.iri.empty()) {
    throw UsageError(
        fmt::format("{} has no IRI for --graph-per-file; use --graph", document_.name));
  }
  const std::string& graph = given.graph_per_file ? document_.iri : given.graph;
  if (!graph.empty()) AppendIri(origin_.graph, graph);

  const InputExtras* const extras = context.inputs[cursor.input].extras.get();
  if (extras != nullptr) origin_.status = extras->status;
  if (extras != nullptr && extras->make_reader) {
    reader_ = extras->make_reader(options_);
  } else if (!document_.refusal.empty()) {
    reader_ = std::make_unique<Refusal>(document_.refusal);
  } else if (!IsTurtleFamily(options_.syntax)) {
    reader_ = MakeStatementReader(*document_.text, options_);
  } else {
    options_.batch_bytes = context.budget.batch_bytes;
    const size_t piece_bytes = context.workspace.tuning().fragment_bytes;
    TextState state = cursor.text_state.empty() ? TextState::AtStart(options_)
                                                : TextState::Restore(cursor.text_state);
    cutter_.emplace(document_, state.position.offset, end, piece_bytes);
    chain_.emplace(options_, std::move(state), piece_bytes, context.budget.large_text_bytes);
  }
}

std::optional<OpenDocument::Claimed> OpenDocument::Claim(ParseWorker& worker) {
  if (cutter_) {
    all_claimed_ = chain_->ended();
    if (all_claimed_ || !cutter_->CatchUp(worker.tools.buffer)) return std::nullopt;
    Claimed claimed{cutter_->Claim(chain_->piece_bytes(), worker.tools.buffer)};
    all_claimed_ = cutter_->done();
    return claimed;
  }
  Batch& batch = worker.tools.batch;
  batch.Clear();
  // A reader that has ended or thrown is destroyed, since other documents may need its memory.
  std::unique_ptr<StatementReader> reader = std::move(reader_);
  all_claimed_ = !reader->Next(batch);
  if (!all_claimed_) reader_ = std::move(reader);
  if (++batches_ <= start_.batches) return std::nullopt;
  return Claimed{.piece = {.number = batches_ - 1},
                 .ends_reading = all_claimed_ && !batch.problems.empty() &&
                                 (batch.problems.back().fatal || !options_.keep_going)};
}

bool OpenDocument::Finish(Claimed claimed, ParseWorker& worker) {
  bool must_withdraw = false;
  const auto take = [&](const Batch& batch, uint64_t place, bool ends_reading) {
    if (Take(batch, place, ends_reading, worker)) must_withdraw = place > 0;
  };
  if (!cutter_) {
    take(worker.tools.batch, claimed.piece.number, claimed.ends_reading);
    return must_withdraw;
  }
  try {
    cutter_->Fill(claimed.piece, worker.tools.buffer);
  } catch (...) {
    if (!chain_->Fail(claimed.piece)) return false;
    throw;
  }
  context_.parsed_bytes += claimed.piece.text.text.size();
  chain_->Parse(claimed.piece, worker.tools, take);
  return must_withdraw;
}

bool OpenDocument::Take(const Batch& batch, uint64_t place, bool ends_reading,
                        ParseWorker& worker) {
  const auto add_note = [&](NoteKind kind, const auto& value, uint64_t index = 0) {
    worker.AddNote({id(), place, index, kind, ToRecord(value)});
  };
  if (ends_reading && !context_.options.check_only) {
    if (context_.options.on_error != OnError::kSkipFile) {
      throw LocatedError(Describe(batch.problems.back(), document_.name, "error"));
    }
    add_note(NoteKind::kSkippedFile, Rejection{document_.name, batch.problems.back()});
    return true;
  }
  if (!context_.options.check_only) worker.Add(batch.statements, origin_);
  context_.parsed_statements += batch.statements.size();
  context_.workspace.job().progress().Advance(0, batch.statements.size());
  if (!batch.prefixes.empty()) {
    PrefixList prefixes;
    for (const Prefix& prefix : batch.prefixes) {
      if (prefix.name.size() + prefix.iri.size() <= kMaxPrefixBytes)
        prefixes.emplace_back(prefix.name, prefix.iri);
    }
    add_note(NoteKind::kPrefixes, prefixes);
  }
  if (!batch.mended.empty()) add_note(NoteKind::kMended, batch.mended);
  for (size_t i = 0; i < batch.problems.size(); ++i) {
    add_note(NoteKind::kRejected, Rejection{document_.name, batch.problems[i]}, i);
  }
  return false;
}

InputCursor OpenDocument::cursor() const {
  return {start_.input, start_.member, chain_ ? chain_->state().Save() : "",
          std::max(batches_, start_.batches)};
}

}  // namespace ingot
