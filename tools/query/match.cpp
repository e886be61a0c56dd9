#include "tools/query/match.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "format/rdf/single_term.h"
#include "format/rdf/term.h"
#include "format/syntax/common/quote.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot {
namespace {

using Visit = std::function<bool(std::span<const std::string_view>)>;

class VisitingSink final : public ResultSink {
 public:
  explicit VisitingSink(const Visit& visit) : visit_(visit) {}

  bool AddSolution(std::span<const std::string_view> terms) override { return visit_(terms); }

 private:
  const Visit& visit_;
};

// Removes the prefix `scope`, which the parser has added, from the blank nodes in `term`.
std::string RemoveScope(std::string_view term, std::string_view scope) {
  std::string result;
  // Only a literal can contain spaces, and only the innermost object can be a literal.
  while (!term.empty() && term[0] != '"') {
    if (term.starts_with(scope)) {
      result += "_:";
      term.remove_prefix(scope.size());
    }
    const size_t size = std::min(term.find(' '), term.size() - 1) + 1;
    result += term.substr(0, size);
    term.remove_prefix(size);
  }
  return result.append(term);
}

// Returns the constants of `pattern`, keyed by the name of the variable that each replaces.
std::map<std::string, std::string> TermsOf(const StatementPattern& pattern) {
  std::map<std::string, std::string> terms;
  if (pattern.subject) terms["s"] = CanonicalTerm(*pattern.subject);
  if (pattern.predicate) terms["p"] = CanonicalTerm(*pattern.predicate);
  if (pattern.object) terms["o"] = CanonicalTerm(*pattern.object);
  if (pattern.graph && !pattern.graph->empty()) terms["g"] = CanonicalTerm(*pattern.graph);
  return terms;
}

void Select(const Image& image, std::string_view columns, const StatementPattern& pattern,
            const QuerySource& source, QueryOptions options, const Visit& visit) {
  const std::string_view where = !pattern.graph ? "{ ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } }"
                                 : pattern.graph->empty() ? "?s ?p ?o"
                                                          : "GRAPH ?g { ?s ?p ?o }";
  options.union_default_graph = false;
  options.inferred = pattern.inferred;
  options.dataset = {};
  VisitingSink sink(visit);
  RunQuery(image, Query::Parse(fmt::format("SELECT {} {{ {} }}", columns, where), source), options,
           sink);
}

}  // namespace

std::string CanonicalTerm(std::string_view term) {
  if (!IsSingleTerm(term)) throw UsageError(fmt::format("{} is not an RDF term", Quoted(term)));
  std::string line = fmt::format("<a:> <a:> {} .", term);
  line.reserve(line.size() + kTextPadding);
  ReadOptions options;
  options.syntax = Syntax::kNTriples;
  StatementBatch batch;
  TextParser parser;
  parser.Parse({line, 0, true}, TextState::AtStart(options), options, batch);
  if (!batch.diagnostics.empty()) {
    throw UsageError(
        fmt::format("{} is not an RDF term: {}", Quoted(term), batch.diagnostics[0].message));
  }
  return RemoveScope(batch.statements.at(0).object, options.blank_names.LabelPrefix(""));
}

void MatchPattern(const Image& image, const StatementPattern& pattern, QueryOptions options,
                  const std::function<bool(const Statement&)>& visit) {
  const QuerySource source{.terms = TermsOf(pattern)};
  std::array<std::string_view, 4> given;
  for (const auto& [name, term] : source.terms) given[std::string_view("spog").find(name)] = term;
  Select(image, "?s ?p ?o ?g", pattern, source, std::move(options), [&](auto found) {
    const auto term = [&](size_t position) {
      return given[position].empty() ? found[position] : given[position];
    };
    return visit({term(0), term(1), term(2), term(3)});
  });
}

uint64_t CountPattern(const Image& image, const StatementPattern& pattern, QueryOptions options) {
  uint64_t count = 0;
  Select(image, "(COUNT(*) AS ?n)", pattern, {.terms = TermsOf(pattern)}, std::move(options),
         [&](auto found) {
           count = std::stoull(std::string(SplitLiteral(found[0]).escaped));
           return true;
         });
  return count;
}

}  // namespace ingot
