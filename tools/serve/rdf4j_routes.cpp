// The reading half of RDF4J's REST API, apart from queries.

#include <fmt/core.h>

#include <set>

#include "format/image/counts.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/quote.h"
#include "tools/query/common/escaped_size.h"
#include "tools/query/match.h"
#include "tools/query/run/query_memory.h"
#include "tools/serve/routes.h"

namespace ingot {
namespace {

constexpr std::string_view kProtocolVersion = "12";
constexpr size_t kListedPredicates = 100;

std::string TextTerm(std::string_view text) {
  std::string term;
  AppendLiteral(term, text);
  return term;
}

std::string TypedTerm(std::string_view text, std::string_view datatype) {
  std::string term;
  AppendTypedLiteral(term, text, datatype);
  return term;
}

std::string CountTerm(uint64_t count) { return TypedTerm(std::to_string(count), xsd::kInteger); }

// An answer that is a table, and not a query's.
class Listing {
 public:
  Listing(Call& call, const std::vector<std::string>& columns)
      : writer_(
            StartAnswer(call, Negotiate(call.request, Content::kSolutions), QueryForm::kSelect)) {
    writer_->Begin(columns);
  }

  void Add(std::initializer_list<std::string_view> terms) { writer_->AddSolution(terms); }
  void End() { writer_->End(); }

 private:
  std::unique_ptr<ResultSink> writer_;
};

// As StatementPattern has them. With no parameter context, one that is any graph.
std::set<std::optional<std::string>> GraphsOf(const http::Request& request) {
  std::set<std::optional<std::string>> graphs;
  for (const std::string& text : request.Parameters("context")) {
    graphs.emplace(text == "null" ? "" : CanonicalTerm(text));
  }
  if (graphs.empty()) graphs.emplace();
  return graphs;
}

std::optional<std::string> TermIn(const http::Request& request, std::string_view name) {
  const std::optional<std::string_view> text = request.Parameter(name);
  return text ? std::optional(CanonicalTerm(*text)) : std::nullopt;
}

}  // namespace

void GetProtocol(Call& call) { SendText(call, kProtocolVersion); }

void GetRepositories(Call& call) {
  Listing listing(call, {"uri", "id", "title", "readable", "writable", "statements", "inferred",
                         "terms", "graphs", "image_bytes"});
  for (Repository& repository : call.service.repositories) {
    const std::shared_ptr<const Image> image = repository.Current();
    const Manifest& manifest = image->manifest();
    listing.Add({"<" + EndpointUrl(call.authority, repository) + ">", TextTerm(repository.id()),
                 TextTerm(SettingOf(*image, "title")), TypedTerm("true", xsd::kBoolean),
                 TypedTerm("false", xsd::kBoolean), CountTerm(manifest.statements),
                 CountTerm(manifest.inferred), CountTerm(manifest.terms()),
                 CountTerm(manifest.graphs), CountTerm(ImageBytes(manifest))});
  }
  listing.End();
}

void GetSize(Call& call) {
  uint64_t size = call.image->manifest().statements;
  if (call.request.parameters.contains("context")) {
    const auto graphs = GraphsOf(call.request);
    Turn turn(call);
    size = 0;
    for (const std::optional<std::string>& graph : graphs) {
      size += CountPattern(*call.image, {.graph = graph, .inferred = false}, turn.options());
    }
  }
  SendText(call, std::to_string(size));
}

void GetStatements(Call& call) {
  const http::Request& request = call.request;
  StatementPattern pattern{.subject = TermIn(request, "subj"),
                           .predicate = TermIn(request, "pred"),
                           .object = TermIn(request, "obj"),
                           .inferred = request.Switch("infer", true)};
  const auto graphs = GraphsOf(request);
  const MediaType& type = Negotiate(request, Content::kQuads);
  const bool with_graphs = HasGraphs(std::get<Syntax>(type.format));

  Turn turn(call);
  const std::unique_ptr<ResultSink> writer =
      StartAnswer(call, type, QueryForm::kConstruct, PrefixesOf(*call.image));
  writer->Begin({});
  for (const std::optional<std::string>& graph : graphs) {
    pattern.graph = graph;
    MatchPattern(*call.image, pattern, turn.options(), [&](Statement statement) {
      if (!with_graphs) statement.graph = {};
      return writer->AddStatement(statement);
    });
  }
  writer->End();
}

void GetContexts(Call& call) {
  const MediaType& type = Negotiate(call.request, Content::kSolutions);
  Turn turn(call);
  RunQuery(*call.image, Query::Parse("SELECT ?contextID { GRAPH ?contextID {} }"), turn.options(),
           *StartAnswer(call, type, QueryForm::kSelect));
}

void GetNamespaces(Call& call) {
  Listing listing(call, {"prefix", "namespace"});
  for (const auto& [name, iri] : call.image->manifest().prefixes) {
    listing.Add({TextTerm(name), TextTerm(iri)});
  }
  listing.End();
}

void GetNamespace(Call& call) {
  const auto& prefixes = call.image->manifest().prefixes;
  const auto found = prefixes.find(std::string(call.name));
  if (found == prefixes.end()) {
    throw http::Refusal(http::kNotFound, fmt::format("There is no prefix {}.", Quoted(call.name)));
  }
  SendText(call, found->second);
}

void GetPredicates(Call& call) {
  Turn turn(call);
  Listing listing(call, {"predicate", "statements"});
  sparql::QueryMemory memory(turn.memory());
  Dictionary dictionary(*call.image, &memory);
  for (const TermCount& count : MostUsed(*call.image, kPredicate, kListedPredicates)) {
    const std::string_view term = dictionary.Term(count.id);
    memory.ReserveScratch(4 * sparql::MaxEscapedBytes(term, sparql::Escaping::kAnyFormat));
    listing.Add({term, CountTerm(count.statements)});
  }
  listing.End();
}

}  // namespace ingot
