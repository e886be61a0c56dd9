// The read-only routes of RDF4J's REST API, except for queries.

#include <fmt/core.h>

#include <set>

#include "format/image/counts.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/common/quote.h"
#include "tools/query/common/escaped_size.h"
#include "tools/query/match.h"
#include "tools/query/run/query_memory.h"
#include "tools/serve/query_slot.h"
#include "tools/serve/routes.h"

namespace ingot::serve {
namespace {

constexpr std::string_view kProtocolVersion = "12";
constexpr size_t kMaxListedPredicates = 100;

std::string StringLiteralTerm(std::string_view text) {
  std::string term;
  AppendLiteral(term, text);
  return term;
}

std::string TypedLiteralTerm(std::string_view text, std::string_view datatype) {
  std::string term;
  AppendTypedLiteral(term, text, datatype);
  return term;
}

std::string CountTerm(uint64_t count) {
  return TypedLiteralTerm(std::to_string(count), xsd::kInteger);
}

// Writes a table that does not come from a query, in the format of a SELECT result.
class TableResponse {
 public:
  TableResponse(RequestContext& context, const std::vector<std::string>& columns)
      : writer_(BeginResults(context, Negotiate(context.request, ResultKind::kSolutions),
                             QueryForm::kSelect)) {
    writer_->Begin(columns);
  }

  void Add(std::initializer_list<std::string_view> terms) { writer_->AddSolution(terms); }
  void End() { writer_->End(); }

 private:
  std::unique_ptr<ResultSink> writer_;
};

// Returns the context parameters as values for StatementPattern::graph. If there are none, returns
// one unset value, which matches any graph.
std::set<std::optional<std::string>> ContextGraphs(const http::Request& request) {
  std::set<std::optional<std::string>> graphs;
  for (const std::string& text : request.Parameters("context")) {
    graphs.emplace(text == "null" ? "" : CanonicalTerm(text));
  }
  if (graphs.empty()) graphs.emplace();
  return graphs;
}

std::optional<std::string> TermParameter(const http::Request& request, std::string_view name) {
  const std::optional<std::string_view> text = request.Parameter(name);
  return text ? std::optional(CanonicalTerm(*text)) : std::nullopt;
}

}  // namespace

void GetProtocol(RequestContext& context) { SendText(context, kProtocolVersion); }

void GetRepositories(RequestContext& context) {
  TableResponse table(context, {"uri", "id", "title", "readable", "writable", "statements",
                                "inferred", "terms", "graphs", "image_bytes"});
  for (Repository& repository : context.server.repositories) {
    const std::shared_ptr<const Image> image = repository.Current();
    const Manifest& manifest = image->manifest();
    table.Add({"<" + repository.Url(context.authority) + ">", StringLiteralTerm(repository.id()),
               StringLiteralTerm(ImageSetting(*image, "title")),
               TypedLiteralTerm("true", xsd::kBoolean), TypedLiteralTerm("false", xsd::kBoolean),
               CountTerm(manifest.statements), CountTerm(manifest.inferred),
               CountTerm(manifest.terms()), CountTerm(manifest.graphs),
               CountTerm(ImageBytes(manifest))});
  }
  table.End();
}

void GetSize(RequestContext& context) {
  uint64_t size = context.image->manifest().statements;
  if (context.request.parameters.contains("context")) {
    const auto graphs = ContextGraphs(context.request);
    QuerySlot slot(context);
    size = 0;
    for (const std::optional<std::string>& graph : graphs) {
      size += CountPattern(*context.image, {.graph = graph, .inferred = false}, slot.options());
    }
  }
  SendText(context, std::to_string(size));
}

void GetStatements(RequestContext& context) {
  const http::Request& request = context.request;
  StatementPattern pattern{.subject = TermParameter(request, "subj"),
                           .predicate = TermParameter(request, "pred"),
                           .object = TermParameter(request, "obj"),
                           .inferred = request.BoolParameter("infer", true)};
  const auto graphs = ContextGraphs(request);
  const MediaType& type = Negotiate(request, ResultKind::kQuads);
  const bool with_graphs = HasGraphs(std::get<Syntax>(type.format));

  QuerySlot slot(context);
  std::vector<Prefix> prefixes;
  for (const auto& [name, iri] : context.image->manifest().prefixes) {
    prefixes.push_back({name, iri});
  }
  const auto writer = BeginResults(context, type, QueryForm::kConstruct, prefixes);
  writer->Begin({});
  for (const std::optional<std::string>& graph : graphs) {
    pattern.graph = graph;
    MatchPattern(*context.image, pattern, slot.options(), [&](Statement statement) {
      if (!with_graphs) statement.graph = {};
      return writer->AddStatement(statement);
    });
  }
  writer->End();
}

void GetContexts(RequestContext& context) {
  const MediaType& type = Negotiate(context.request, ResultKind::kSolutions);
  QuerySlot slot(context);
  RunQuery(*context.image, Query::Parse("SELECT ?contextID { GRAPH ?contextID {} }"),
           slot.options(), *BeginResults(context, type, QueryForm::kSelect));
}

void GetNamespaces(RequestContext& context) {
  TableResponse table(context, {"prefix", "namespace"});
  for (const auto& [name, iri] : context.image->manifest().prefixes) {
    table.Add({StringLiteralTerm(name), StringLiteralTerm(iri)});
  }
  table.End();
}

void GetNamespace(RequestContext& context) {
  const auto& prefixes = context.image->manifest().prefixes;
  const auto found = prefixes.find(std::string(context.name));
  if (found == prefixes.end()) {
    throw http::HttpError(http::kNotFound,
                          fmt::format("There is no prefix {}.", Quoted(context.name)));
  }
  SendText(context, found->second);
}

void GetPredicates(RequestContext& context) {
  QuerySlot slot(context);
  TableResponse table(context, {"predicate", "statements"});
  sparql::QueryMemory memory(slot.memory());
  Dictionary dictionary(*context.image, &memory);
  for (const TermCount& count :
       MostFrequentTerms(*context.image, kPredicate, kMaxListedPredicates)) {
    const std::string_view term = dictionary.Term(count.id);
    memory.ReserveScratch(4 * sparql::MaxEscapedBytes(term, sparql::Escaping::kAnyFormat));
    table.Add({term, CountTerm(count.statements)});
  }
  table.End();
}

}  // namespace ingot::serve
