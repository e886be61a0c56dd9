#include "loader/mapping/row_mapper.h"

#include <fmt/core.h>

#include "base/hash.h"
#include "format/syntax/quote.h"

namespace ingot::mapping {
namespace {

// Rows of NULLs fill no batch, and must not keep a stop waiting.
constexpr uint64_t kMaxRowsInBatch = 1 << 16;
constexpr size_t kRowBytesShown = 400;

std::string TextOfRow(const std::vector<std::string>& columns, Row row, size_t most_bytes) {
  std::string text;
  for (size_t i = 0; i < columns.size(); ++i) {
    if (text.size() > most_bytes) return text + ", …";
    const Value& value = row[i];
    text += fmt::format("{}{} = {}", i == 0 ? "" : ", ", Printable(columns[i]),
                        value.type == SqlType::kNull     ? "NULL"
                        : value.type == SqlType::kString ? Quoted(value.text)
                                                         : Shortened(value.text));
  }
  return text;
}

}  // namespace

RowMapper::RowMapper(const Scan& scan, const ReadOptions& options, bool shared, std::string label)
    : scan_(scan),
      options_(options),
      separates_graphs_(!shared && scan.makes_blank_nodes()),
      label_(std::move(label)),
      makers_(scan.terms.size()),
      terms_(scan.terms.size()) {
  for (size_t i = 0; i < scan.terms.size(); ++i) {
    if (!scan.terms[i].map.constant.empty()) continue;
    makers_[i].emplace(scan.terms[i], options);
    if (i > 0) varying_.push_back(i);
  }
}

void RowMapper::Begin(Batch& batch) {
  batch_ = &batch;
  rows_before_batch_ = rows_;
  problem_bytes_ = 0;
  for (size_t i = 0; i < terms_.size(); ++i) {
    if (!makers_[i]) terms_[i] = batch.arena.Copy(scan_.terms[i].map.constant);
  }
}

bool RowMapper::full() const {
  return batch_->bytes() + problem_bytes_ >= options_.batch_bytes ||
         rows_ - rows_before_batch_ >= kMaxRowsInBatch;
}

bool RowMapper::Add(Row row) {
  ++rows_;
  size_t row_bytes = 0;
  for (const Value& value : row) row_bytes += value.text.size();
  RequireFits(row_bytes);
  bytes_before_row_ = batch_->arena.bytes();
  const size_t problems = batch_->problems.size();
  const auto goes_on = [&] { return options_.keep_going || batch_->problems.empty(); };

  const std::string_view subject = makers_[0] ? terms_[0] = MakeTerm(0, row) : terms_[0];
  if (subject.empty()) {
    if (batch_->problems.size() == problems && !scan_.is_join) {
      ++batch_->mended["rows without a subject left out"];
    }
    return goes_on();
  }
  for (const size_t place : varying_) {
    terms_[place] = MakeTerm(place, row);
    if (!goes_on()) return false;
  }
  for (const Scan::Rule& rule : scan_.rules) {
    Statement statement{subject, terms_[rule.predicate], terms_[rule.object], terms_[rule.graph]};
    if (statement.predicate.empty() || statement.object.empty() || statement.graph.empty())
      continue;
    if (statement.graph == kDefaultGraph) {
      statement.graph = {};
    } else if (separates_graphs_) {
      statement.subject = InGraph(subject, statement.graph);
      statement.object = InGraph(statement.object, statement.graph);
    }
    batch_->statements.push_back(statement);
  }
  return true;
}

std::string_view RowMapper::MakeTerm(size_t place, Row row) try {
  if (!makers_[place]->Make(row, term_, *batch_)) return {};
  RequireFits(batch_->arena.bytes() - bytes_before_row_ + term_.size());
  return batch_->arena.Copy(term_);
} catch (BadInput& fault) {
  Report(std::move(fault), row);
  return {};
}

void RowMapper::Report(BadInput fault, Row row) {
  const Problem& problem = batch_->problems.emplace_back(
      Problem{.position = {.line = 0},
              .kind = std::move(fault.kind),
              .message = fmt::format("{}row {} ({}): {}", label_, FormatCount(rows_),
                                     TextOfRow(scan_.columns, row, kRowBytesShown), fault.message),
              .hint = std::move(fault.hint)});
  problem_bytes_ += sizeof problem + problem.message.size() + problem.hint.size();
}

// R2RML lets no two graphs share a blank node (section 9.1).
std::string_view RowMapper::InGraph(std::string_view term, std::string_view graph) {
  if (KindOf(term) != TermKind::kBlankNode) return term;
  const BlankNodeLabeler& names = options_.blank_names;
  return batch_->arena.Copy(fmt::format("{}{:016x}{:016x}-{}", names.AnonymousPrefix(),
                                        Checksum(graph), Checksum(graph, 1),
                                        term.substr(names.LabelPrefix("").size())));
}

void RowMapper::RequireFits(size_t row_bytes) const {
  if (row_bytes > options_.max_statement_bytes)
    throw TooLargeForMemory{0, row_bytes + row_bytes / 8};
}

}  // namespace ingot::mapping
