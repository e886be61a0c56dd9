#include "loader/parse/document_reader.h"

#include <fmt/core.h>

#include "format/rdf/term.h"
#include "loader/parse/summary.h"

namespace ingot::parse {
namespace {

// This must not depend on --memory, because a load resumes by counting a StatementReader's batches.
constexpr size_t kReaderBatchBytes = 512 * kKiB;

// Returns one batch with a fatal error, for a file that is not RDF.
class NotRdfReader final : public StatementReader {
 public:
  explicit NotRdfReader(std::string message) : message_(std::move(message)) {}

  bool Next(StatementBatch& batch) override {
    batch.diagnostics.push_back(
        {.position = {.line = 0}, .kind = "not RDF", .message = message_, .fatal = true});
    return false;
  }

 private:
  std::string message_;
};

}  // namespace

ReadOptions ReadOptionsFor(const ParseContext& context, const InputDocument& document,
                           DocumentId id) {
  const ParseOptions& options = context.options;
  const InputOverrides* const overrides = context.inputs[InputOf(id)].overrides.get();
  const std::string& base =
      overrides != nullptr && !overrides->base.empty() ? overrides->base : options.base;
  return {.syntax = document.syntax,
          .base = base.empty() ? document.iri : base,
          .blank_names = BlankNodeLabeler(id, options.shared_blank_nodes),
          .keep_going = options.on_error == OnError::kSkipStatement,
          .lenient = options.lenient,
          .verify = options.verify,
          .batch_bytes = kReaderBatchBytes,
          .max_statement_bytes = context.budget.max_statement_bytes,
          .max_unstreamed_bytes = context.budget.max_unstreamed_bytes,
          .memory_pool = &context.memory_pool,
          .find_context = [&options](const std::string& url) {
            const auto found = options.contexts.find(url);
            return found == options.contexts.end() ? std::nullopt : std::optional(found->second);
          }};
}

void ThreadState::Add(std::span<const Statement> statements, const StatementOrigin& origin) try {
  chunk.Add(statements, origin);
} catch (const Error& error) {
  throw SpillError(error);
}

void ThreadState::AddMetadata(const MetadataRecord& record) try {
  chunk.AddMetadata(record);
} catch (const Error& error) {
  throw SpillError(error);
}

DocumentReader::DocumentReader(ParseContext& context, InputDocument document,
                               const InputCursor& cursor, uint64_t end)
    : context_(context),
      document_(std::move(document)),
      start_(cursor),
      origin_{MakeDocumentId(cursor.input, cursor.member)},
      options_(ReadOptionsFor(context, document_, id())) {
  const ParseOptions& options = context.options;
  if (options.graph_per_file && document_.iri.empty()) {
    throw UsageError(
        fmt::format("{} has no IRI for --graph-per-file; use --graph", document_.name));
  }
  const std::string& graph = options.graph_per_file ? document_.iri : options.graph;
  if (!graph.empty()) AppendIri(origin_.graph, graph);

  const InputOverrides* const overrides = context.inputs[cursor.input].overrides.get();
  if (overrides != nullptr) origin_.status = overrides->status;
  if (overrides != nullptr && overrides->make_reader) {
    reader_ = overrides->make_reader(options_);
  } else if (!document_.not_rdf_reason.empty()) {
    reader_ = std::make_unique<NotRdfReader>(document_.not_rdf_reason);
  } else if (!IsTurtleFamily(options_.syntax)) {
    reader_ = MakeStatementReader(*document_.text, options_);
  } else {
    options_.batch_bytes = context.budget.batch_bytes;
    const size_t fragment_bytes = context.workspace.tuning().fragment_bytes;
    TextState state = cursor.text_state.empty() ? TextState::AtStart(options_)
                                                : TextState::Restore(cursor.text_state);
    fragments_.emplace(document_, state.position.offset, end, fragment_bytes);
    parser_.emplace(options_, std::move(state), fragment_bytes, context.budget.large_text_bytes);
  }
}

std::optional<DocumentReader::Claimed> DocumentReader::Claim(ThreadState& thread) {
  if (fragments_) {
    all_claimed_ = parser_->ended();
    if (all_claimed_ || !fragments_->SkipToStart(thread.scratch.buffer)) return std::nullopt;
    Claimed claimed{fragments_->Claim(parser_->fragment_bytes(), thread.scratch.buffer)};
    all_claimed_ = fragments_->done();
    return claimed;
  }
  StatementBatch& batch = thread.scratch.batch;
  batch.Clear();
  // Destroy a reader as soon as it ends or throws, because other documents may need its memory.
  std::unique_ptr<StatementReader> reader = std::move(reader_);
  all_claimed_ = !reader->Next(batch);
  if (!all_claimed_) reader_ = std::move(reader);
  if (++batches_ <= start_.batches) return std::nullopt;
  return Claimed{.fragment = {.number = batches_ - 1},
                 .ends_reading = all_claimed_ && !batch.diagnostics.empty() &&
                                 (batch.diagnostics.back().fatal || !options_.keep_going)};
}

bool DocumentReader::Parse(Claimed claimed, ThreadState& thread) {
  bool must_purge = false;
  const auto add_batch = [&](const StatementBatch& batch, uint64_t sequence, bool ends_reading) {
    if (AddBatch(batch, sequence, ends_reading, thread)) must_purge = sequence > 0;
  };
  if (!fragments_) {
    add_batch(thread.scratch.batch, claimed.fragment.number, claimed.ends_reading);
    return must_purge;
  }
  try {
    fragments_->Fill(claimed.fragment, thread.scratch.buffer);
  } catch (...) {
    if (!parser_->Fail(claimed.fragment)) return false;
    throw;
  }
  context_.parsed_bytes += claimed.fragment.text.text.size();
  parser_->Parse(claimed.fragment, thread.scratch, add_batch);
  return must_purge;
}

bool DocumentReader::AddBatch(const StatementBatch& batch, uint64_t sequence, bool ends_reading,
                              ThreadState& thread) {
  const auto add_metadata = [&](MetadataKind kind, const auto& value, uint64_t index = 0) {
    thread.AddMetadata({id(), sequence, index, kind, ToRecord(value)});
  };
  if (ends_reading && !context_.options.check_only) {
    if (context_.options.on_error != OnError::kSkipFile) {
      throw LocatedError(FormatDiagnostic(batch.diagnostics.back(), document_.name, "error"));
    }
    add_metadata(MetadataKind::kSkippedFile, Rejection{document_.name, batch.diagnostics.back()});
    return true;
  }
  if (!context_.options.check_only) thread.Add(batch.statements, origin_);
  context_.parsed_statements += batch.statements.size();
  context_.workspace.job().progress().Advance(0, batch.statements.size());
  if (!batch.prefixes.empty()) {
    PrefixList prefixes;
    for (const Prefix& prefix : batch.prefixes) {
      if (prefix.name.size() + prefix.iri.size() <= kMaxPrefixBytes)
        prefixes.emplace_back(prefix.name, prefix.iri);
    }
    add_metadata(MetadataKind::kPrefixes, prefixes);
  }
  if (!batch.fixes.empty()) add_metadata(MetadataKind::kFixCounts, batch.fixes);
  for (size_t i = 0; i < batch.diagnostics.size(); ++i) {
    add_metadata(MetadataKind::kSkippedStatement, Rejection{document_.name, batch.diagnostics[i]},
                 i);
  }
  return false;
}

InputCursor DocumentReader::cursor() const {
  return {start_.input, start_.member, parser_ ? parser_->confirmed_state().Save() : "",
          std::max(batches_, start_.batches)};
}

}  // namespace ingot::parse
