#include "tools/query/query.h"

#include <array>

#include "base/units.h"
#include "tools/query/common/escaped_size.h"
#include "tools/query/common/query_limits.h"
#include "tools/query/plan/planner.h"
#include "tools/query/run/query_forms.h"
#include "tools/query/syntax/parser.h"

namespace ingot {
namespace {

// The fixed reservation of a query covers writing a result of up to this size.
constexpr uint64_t kSmallResultBytes = 16 * kKiB;

// Counts results, enforces max_results, and reserves the memory for writing a large result.
class CountingSink final : public ResultSink {
 public:
  CountingSink(ResultSink& sink, uint64_t limit, QueryReport& report, sparql::QueryMemory& memory)
      : sink_(sink), limit_(limit), report_(report), memory_(memory), writing_(&memory) {}

  bool AddSolution(std::span<const std::string_view> terms) override {
    return Admit(terms) && sink_.AddSolution(terms);
  }
  bool AddStatement(const Statement& statement) override {
    const auto [subject, predicate, object, graph] = statement;
    return Admit(std::array{subject, predicate, object, graph}) && sink_.AddStatement(statement);
  }

 private:
  bool Admit(std::span<const std::string_view> terms) {
    report_.truncated = limit_ != 0 && report_.results == limit_;
    if (report_.truncated) return false;
    ++report_.results;
    uint64_t bytes = 0;
    for (const std::string_view term : terms) bytes += term.size();
    if (bytes > covered_bytes_) [[unlikely]]
      ReserveForWriting(terms, bytes);
    return true;
  }

  // A writer may hold a copy of the terms, their escaped form, and twice that in its buffer.
  [[gnu::noinline]] void ReserveForWriting(std::span<const std::string_view> terms,
                                           uint64_t bytes) {
    // If memory is plentiful, it is faster to assume that every byte needs the longest escape.
    if (const uint64_t worst = bytes + 3 * (6 * bytes); worst <= memory_.available() / 16) {
      writing_.GrowTo(worst);
      covered_bytes_ = bytes;
      return;
    }
    for (const std::string_view term : terms) {
      bytes += 3 * sparql::CountEscapedBytes(term, sparql::Escaping::kAnyFormat);
    }
    writing_.GrowTo(bytes);
  }

  ResultSink& sink_;
  uint64_t limit_;
  QueryReport& report_;
  sparql::QueryMemory& memory_;
  MemoryReservation writing_;
  uint64_t covered_bytes_ = kSmallResultBytes;  // The reservation covers results of this size.
};

std::vector<std::string> ColumnNames(const sparql::Algebra& algebra) {
  std::vector<std::string> names;
  if (algebra.form != QueryForm::kSelect) return names;
  for (const sparql::Variable variable : algebra.select.projection) {
    names.push_back(algebra.variables[variable].name);
  }
  return names;
}

}  // namespace

Query Query::Parse(std::string_view text, const QuerySource& source) {
  // This covers the text and a token of the same length, which is held twice while it grows. The
  // lexer rejects a longer text, with a more useful message.
  if (source.reserve_memory && text.size() <= kMaxQueryBytes) {
    source.reserve_memory(3 * text.size());
  }
  Query query;
  query.algebra_ = std::make_shared<const sparql::Algebra>(sparql::Parser(text, source).Parse());
  return query;
}

QueryForm Query::form() const { return algebra_->form; }
const std::vector<std::string>& Query::warnings() const { return algebra_->warnings; }
const std::vector<Prefix>& Query::prefixes() const { return algebra_->prefixes; }

QueryReport RunQuery(const Image& image, const Query& query, const QueryOptions& options,
                     ResultSink& sink) {
  sparql::Context context(image, query.algebra(), options);
  sparql::Planner planner(context);
  const sparql::PipelinePointer plan = planner.PlanQuery();
  QueryReport report;
  CountingSink counted(sink, options.max_results, report, *context.memory());
  sink.Begin(ColumnNames(query.algebra()));
  switch (query.form()) {
    case QueryForm::kSelect:
      ExecuteSelect(context, *plan, counted);
      break;
    case QueryForm::kAsk:
      report.results = ExecuteAsk(context, *plan) ? 1 : 0;
      sink.SetBoolean(report.results > 0);
      break;
    case QueryForm::kConstruct:
      ExecuteConstruct(context, *plan, counted);
      break;
    case QueryForm::kDescribe:
      ExecuteDescribe(context, *plan, *planner.PlanTriple(query.algebra().description), counted);
      break;
  }
  sink.End();
  report.runs = context.runs();
  report.peak_memory_bytes = context.memory()->peak_borrowed();
  return report;
}

std::string ExplainQuery(const Image& image, const Query& query, const QueryOptions& options) {
  const sparql::Algebra& algebra = query.algebra();
  sparql::Context context(image, algebra, options);
  std::string text;
  sparql::Planner(context).PlanQuery()->Explain(text, 0);
  if (query.form() == QueryForm::kAsk) return text + "ask whether there is a solution\n";
  const char* const verb = query.form() == QueryForm::kSelect ? "select "
                           : query.form() == QueryForm::kConstruct
                               ? "construct from "
                               : "describe the IRIs named, and ";
  return text + verb + Unparse(algebra, algebra.select.projection) + "\n";
}

}  // namespace ingot
