// The query operation of the SPARQL 1.1 Protocol, with the parameters that RDF4J adds.

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/memory_account.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/quote.h"
#include "tools/query/match.h"
#include "tools/query/syntax/algebra.h"
#include "tools/serve/routes.h"

namespace ingot {
namespace {

using http::Refusal;

constexpr std::string_view kQueryType = "application/sparql-query";

std::string_view QueryText(const http::Request& request) {
  const std::string type = request.method == "POST" ? request.MediaType() : "";
  if (type == "application/sparql-update" || request.parameters.contains("update")) {
    throw Refusal(http::kForbidden,
                  "This server is read-only. Change the image with ingot load --append, ingot "
                  "remove or ingot replace, and it serves the result.");
  }
  if (!request.body.empty() && type != kQueryType) {
    throw Refusal(http::kUnsupportedMediaType,
                  fmt::format("A query is posted with the Content-Type {} or {}.", kQueryType,
                              http::kFormType));
  }
  const std::optional<std::string_view> parameter = request.Parameter("query");
  if (parameter.has_value() == !request.body.empty()) {
    throw Refusal(http::kBadRequest,
                  parameter ? "The query is given both as a parameter and as the body."
                            : fmt::format("The parameter query is missing. To post a query by "
                                          "itself, give the Content-Type {}.",
                                          kQueryType));
  }
  if (const auto language = request.Parameter("queryLn");
      language && !EqualsIgnoringCase(*language, "sparql")) {
    throw Refusal(http::kBadRequest,
                  fmt::format("The only query language is SPARQL, not {}.", Quoted(*language)));
  }
  return parameter.value_or(request.body);
}

std::vector<std::string> GraphIris(const http::Request& request, std::string_view name) {
  std::vector<std::string> iris = request.Parameters(name);
  std::erase(iris, "");  // What a form sends for a field that was left empty.
  for (const std::string& iri : iris) {
    if (IsAbsoluteIri(iri) && IsValidUtf8(iri) && FindForbiddenInIri(iri) == std::string::npos) {
      continue;
    }
    throw Refusal(http::kBadRequest,
                  fmt::format("The parameter {} takes an IRI without angle brackets, not {}.", name,
                              Quoted(iri)));
  }
  return iris;
}

// From parameters such as $name=<iri>.
std::map<std::string, std::string> Bindings(const http::Request& request) {
  std::map<std::string, std::string> bindings;
  for (const auto& [key, term] : request.parameters) {
    if (!key.starts_with('$')) continue;
    const std::string name = key.substr(1);
    const auto fits = [](char c) { return IsAsciiAlphanumeric(c) || c == '_' || (c & 0x80) != 0; };
    if (name.empty() || !IsValidUtf8(name) || !std::ranges::all_of(name, fits) ||
        !bindings.emplace(name, CanonicalTerm(term)).second) {
      throw Refusal(http::kBadRequest,
                    fmt::format("The parameter {} is repeated or names no variable.", Quoted(key)));
    }
  }
  return bindings;
}

Query ParseQuery(const Call& call, std::string_view text, MemoryReservation& memory) {
  QuerySource source;
  source.base = call.request.Parameter("baseURI").value_or("");
  source.prefixes = call.image->manifest().prefixes;
  source.bindings = Bindings(call.request);
  source.reserve_memory = [&](uint64_t bytes) {
    if (memory.TryAdd(bytes)) return;
    throw QueryOutOfMemory(
        "the query is too large for the memory that is free. Give a higher --memory, or shorten "
        "the query.");
  };
  Query query = Query::Parse(text, source);
  if (call.request.Switch("distinct", false) && query.form() == QueryForm::kSelect &&
      !query.algebra().select.distinct) {
    throw Refusal(http::kBadRequest,
                  "The parameter distinct is not supported. Write SELECT DISTINCT.");
  }
  return query;
}

void SendWarnings(const Query& query, http::Reply& reply) {
  constexpr size_t kMaxHeaderBytes = 2000;  // Proxies refuse an answer whose head passes 4 KB.
  std::string header;
  for (const std::string& warning : query.warnings()) {
    const std::string item = http::PercentEncoded(warning.substr(0, warning.find('\n')));
    if (header.size() + item.size() > kMaxHeaderBytes) break;
    header += (header.empty() ? "" : ", ") + item;
  }
  if (!header.empty()) reply.SetHeader("Ingot-Warnings", header);
}

// Passes on the results that the parameters offset and limit ask for, as far as the image allows.
class Window final : public ResultSink {
 public:
  Window(Call& call, ResultSink& sink)
      : reply_(call.reply),
        sink_(sink),
        to_skip_(call.request.Count("offset").value_or(0)),
        wanted_(call.request.Count("limit").value_or(0)) {
    const std::string setting(SettingOf(*call.image, "query-limit-results"));
    allowed_ = std::strtoull(setting.c_str(), nullptr, 10);
    if (allowed_ != 0) reply_.SetHeader("Ingot-Result-Limit", std::to_string(allowed_));
  }

  void Begin(const std::vector<std::string>& variables) override { sink_.Begin(variables); }
  bool AddSolution(std::span<const std::string_view> terms) override {
    return Pass([&] { sink_.AddSolution(terms); });
  }
  bool AddStatement(const Statement& statement) override {
    return Pass([&] { sink_.AddStatement(statement); });
  }
  void SetBoolean(bool answer) override { sink_.SetBoolean(answer); }
  void End() override { sink_.End(); }

 private:
  // Returns whether more are wanted.
  template <class Add>
  bool Pass(const Add& add) {
    if (to_skip_ > 0) {
      --to_skip_;
      return true;
    }
    if (allowed_ != 0 && passed_ == allowed_) {
      reply_.SetHeader("Ingot-Truncated", "true");
      return false;
    }
    add();
    return ++passed_ != wanted_;
  }

  http::Reply& reply_;
  ResultSink& sink_;
  uint64_t to_skip_;
  uint64_t wanted_;   // Zero for all.
  uint64_t allowed_;  // Zero for all.
  uint64_t passed_ = 0;
};

Content ContentOf(QueryForm form) {
  if (ProducesStatements(form)) return Content::kTriples;
  return form == QueryForm::kAsk ? Content::kBoolean : Content::kSolutions;
}

}  // namespace

void GetQueryResult(Call& call) {
  const http::Request& request = call.request;
  const std::string_view text = QueryText(request);
  Turn turn(call);
  MemoryReservation parsed(&turn.memory());
  const Query query = ParseQuery(call, text, parsed);
  SendWarnings(query, call.reply);

  QueryOptions options = turn.options();
  options.inferred = request.Switch("infer", true);
  options.dataset = {GraphIris(request, "default-graph-uri"),
                     GraphIris(request, "named-graph-uri")};
  options.timeout_seconds = TimeoutOf(call);
  if (request.Switch("explain", false)) {
    return SendText(call, ExplainQuery(*call.image, query, options));
  }
  const MediaType& type = Negotiate(request, ContentOf(query.form()));
  const std::unique_ptr<ResultSink> writer =
      StartAnswer(call, type, query.form(), query.prefixes());
  Window window(call, *writer);
  RunQuery(*call.image, query, options, window);
}

}  // namespace ingot
