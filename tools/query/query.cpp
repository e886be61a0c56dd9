#include "tools/query/query.h"

#include "tools/query/plan/planner.h"
#include "tools/query/run/answers.h"
#include "tools/query/syntax/parser.h"

namespace ingot {
namespace {

// Keeps the report, and the limit on results.
class CountingSink final : public ResultSink {
 public:
  CountingSink(ResultSink& sink, uint64_t limit, QueryReport& report)
      : sink_(sink), limit_(limit), report_(report) {}

  bool AddSolution(std::span<const std::string_view> terms) override {
    return Admit() && sink_.AddSolution(terms);
  }
  bool AddStatement(const Statement& statement) override {
    return Admit() && sink_.AddStatement(statement);
  }

 private:
  bool Admit() {
    report_.truncated = limit_ != 0 && report_.results == limit_;
    if (!report_.truncated) ++report_.results;
    return !report_.truncated;
  }

  ResultSink& sink_;
  uint64_t limit_;
  QueryReport& report_;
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
  CountingSink counted(sink, options.max_results, report);
  sink.Begin(ColumnNames(query.algebra()));
  switch (query.form()) {
    case QueryForm::kSelect:
      AnswerSelect(context, *plan, counted);
      break;
    case QueryForm::kAsk:
      report.results = AnswerAsk(context, *plan) ? 1 : 0;
      sink.SetBoolean(report.results > 0);
      break;
    case QueryForm::kConstruct:
      AnswerConstruct(context, *plan, counted);
      break;
    case QueryForm::kDescribe:
      AnswerDescribe(context, *plan, *planner.PlanTriple(query.algebra().description), counted);
      break;
  }
  sink.End();
  report.runs = context.runs();
  report.peak_memory_bytes = context.memory()->peak();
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
  return text + verb + Spell(algebra, algebra.select.projection) + "\n";
}

}  // namespace ingot
