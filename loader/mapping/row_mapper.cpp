#include "loader/mapping/row_mapper.h"

#include <fmt/core.h>

#include "base/hash.h"
#include "format/syntax/common/quote.h"

namespace ingot::mapping {
namespace {

// Rows of NULLs never fill a batch, so without this limit they could delay a stop request.
constexpr uint64_t kMaxRowsInBatch = 1 << 16;
constexpr size_t kRowBytesShown = 400;

std::string TextOfRow(const std::vector<std::string>& columns, SqlRow row, size_t max_bytes) {
  std::string text;
  for (size_t i = 0; i < columns.size(); ++i) {
    if (text.size() > max_bytes) return text + ", …";
    const SqlValue& value = row[i];
    text += fmt::format("{}{} = {}", i == 0 ? "" : ", ", Printable(columns[i]),
                        value.type == SqlType::kNull     ? "NULL"
                        : value.type == SqlType::kString ? Quoted(value.text)
                                                         : Shortened(value.text));
  }
  return text;
}

}  // namespace

RowMapper::RowMapper(const MappedQuery& query, const ReadOptions& options, bool shared,
                     std::string label)
    : query_(query),
      options_(options),
      separates_graphs_(!shared && query.generates_blank_nodes()),
      label_(std::move(label)),
      generators_(query.terms.size()),
      terms_(query.terms.size()) {
  for (size_t i = 0; i < query.terms.size(); ++i) {
    if (!query.terms[i].map.constant.empty()) continue;
    generators_[i].emplace(query.terms[i], options);
    if (i > 0) generated_.push_back(i);
  }
}

void RowMapper::BeginBatch(StatementBatch& batch) {
  batch_ = &batch;
  rows_before_batch_ = rows_;
  error_bytes_ = 0;
  for (size_t i = 0; i < terms_.size(); ++i) {
    if (!generators_[i]) terms_[i] = batch.arena.Copy(query_.terms[i].map.constant);
  }
}

bool RowMapper::full() const {
  return batch_->bytes() + error_bytes_ >= options_.batch_bytes ||
         rows_ - rows_before_batch_ >= kMaxRowsInBatch;
}

bool RowMapper::Add(SqlRow row) {
  ++rows_;
  size_t row_bytes = 0;
  for (const SqlValue& value : row) row_bytes += value.text.size();
  RequireFits(row_bytes);
  bytes_before_row_ = batch_->arena.bytes();
  const size_t errors_before = batch_->diagnostics.size();
  const auto may_continue = [&] { return options_.keep_going || batch_->diagnostics.empty(); };

  const std::string_view subject = generators_[0] ? terms_[0] = GenerateTerm(0, row) : terms_[0];
  if (subject.empty()) {
    if (batch_->diagnostics.size() == errors_before && !query_.is_join) {
      ++batch_->fixes["rows without a subject left out"];
    }
    return may_continue();
  }
  for (const size_t index : generated_) {
    terms_[index] = GenerateTerm(index, row);
    if (!may_continue()) return false;
  }
  for (const MappedQuery::Rule& rule : query_.rules) {
    Statement statement{subject, terms_[rule.predicate], terms_[rule.object], terms_[rule.graph]};
    if (statement.predicate.empty() || statement.object.empty() || statement.graph.empty())
      continue;
    if (statement.graph == kDefaultGraph) {
      statement.graph = {};
    } else if (separates_graphs_) {
      statement.subject = ScopeToGraph(subject, statement.graph);
      statement.object = ScopeToGraph(statement.object, statement.graph);
    }
    batch_->statements.push_back(statement);
  }
  return true;
}

std::string_view RowMapper::GenerateTerm(size_t index, SqlRow row) try {
  if (!generators_[index]->Generate(row, term_, *batch_)) return {};
  RequireFits(batch_->arena.bytes() - bytes_before_row_ + term_.size());
  return batch_->arena.Copy(term_);
} catch (InvalidInputError& error) {
  ReportError(std::move(error), row);
  return {};
}

void RowMapper::ReportError(InvalidInputError error, SqlRow row) {
  const Diagnostic& diagnostic = batch_->diagnostics.emplace_back(Diagnostic{
      .position = {.line = 0},
      .kind = std::move(error.kind),
      .message = fmt::format("{}row {} ({}): {}", label_, FormatCount(rows_),
                             TextOfRow(query_.columns, row, kRowBytesShown), error.message),
      .hint = std::move(error.hint)});
  error_bytes_ += sizeof diagnostic + diagnostic.message.size() + diagnostic.hint.size();
}

// Makes a blank node local to `graph`, because R2RML forbids sharing between graphs (section 9.1).
std::string_view RowMapper::ScopeToGraph(std::string_view term, std::string_view graph) {
  if (KindOf(term) != TermKind::kBlankNode) return term;
  const BlankNodeLabeler& names = options_.blank_names;
  return batch_->arena.Copy(fmt::format("{}{:016x}{:016x}-{}", names.AnonymousPrefix(),
                                        Checksum(graph), Checksum(graph, 1),
                                        term.substr(names.LabelPrefix("").size())));
}

void RowMapper::RequireFits(size_t row_bytes) const {
  if (row_bytes > options_.max_statement_bytes)
    throw TooLargeForMemoryError{0, row_bytes + row_bytes / 8};
}

}  // namespace ingot::mapping
