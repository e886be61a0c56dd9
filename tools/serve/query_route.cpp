// The query operation of the SPARQL 1.1 Protocol, with the parameters that RDF4J adds.

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/memory_account.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/common/quote.h"
#include "tools/query/match.h"
#include "tools/query/syntax/algebra.h"
#include "tools/serve/query_slot.h"
#include "tools/serve/routes.h"

namespace ingot::serve {
namespace {

using http::HttpError;

constexpr std::string_view kQueryType = "application/sparql-query";

std::string_view QueryText(const http::Request& request) {
  const std::string type = request.method == "POST" ? request.MediaType() : "";
  if (type == "application/sparql-update" || request.parameters.contains("update")) {
    throw HttpError(http::kForbidden,
                    "This server is read-only. Change the image with ingot load --append, ingot "
                    "remove or ingot replace. The server then uses the new image.");
  }
  if (!request.body.empty() && type != kQueryType) {
    throw HttpError(http::kUnsupportedMediaType,
                    fmt::format("The Content-Type of a posted query must be {} or {}.", kQueryType,
                                http::kFormType));
  }
  const std::optional<std::string_view> parameter = request.Parameter("query");
  if (parameter.has_value() == !request.body.empty()) {
    throw HttpError(http::kBadRequest,
                    parameter
                        ? "The query is given both as a parameter and as the body."
                        : fmt::format("The parameter query is missing. To post a query as the "
                                      "request body, use the Content-Type {}.",
                                      kQueryType));
  }
  if (const auto language = request.Parameter("queryLn");
      language && !EqualsIgnoringCase(*language, "sparql")) {
    throw HttpError(http::kBadRequest,
                    fmt::format("The query language must be SPARQL, not {}.", Quoted(*language)));
  }
  return parameter.value_or(request.body);
}

std::vector<std::string> GraphIris(const http::Request& request, std::string_view name) {
  std::vector<std::string> iris = request.Parameters(name);
  std::erase(iris, "");  // An HTML form sends an empty value for a field that was left blank.
  for (const std::string& iri : iris) {
    if (IsAbsoluteIri(iri) && IsValidUtf8(iri) && FindForbiddenInIri(iri) == std::string::npos) {
      continue;
    }
    throw HttpError(http::kBadRequest,
                    fmt::format("The parameter {} must be an IRI without angle brackets, not {}.",
                                name, Quoted(iri)));
  }
  return iris;
}

// Returns the variable bindings from parameters such as $name=<iri>.
std::map<std::string, std::string> ParseBindings(const http::Request& request) {
  std::map<std::string, std::string> bindings;
  for (const auto& [key, term] : request.parameters) {
    if (!key.starts_with('$')) continue;
    const std::string name = key.substr(1);
    const auto is_name_character = [](char c) {
      return IsAsciiAlphanumeric(c) || c == '_' || (c & 0x80) != 0;
    };
    if (name.empty() || !IsValidUtf8(name) || !std::ranges::all_of(name, is_name_character) ||
        !bindings.emplace(name, CanonicalTerm(term)).second) {
      throw HttpError(http::kBadRequest,
                      fmt::format("The parameter {} is repeated, or is not a valid variable name.",
                                  Quoted(key)));
    }
  }
  return bindings;
}

Query ParseQuery(const RequestContext& context, std::string_view text, MemoryReservation& memory) {
  QuerySource source;
  source.base = context.request.Parameter("baseURI").value_or("");
  source.prefixes = context.image->manifest().prefixes;
  source.bindings = ParseBindings(context.request);
  source.reserve_memory = [&](uint64_t bytes) {
    if (memory.TryAdd(bytes)) return;
    throw QueryOutOfMemory(
        "the query is too large for the available memory. Increase --memory, or shorten the "
        "query.");
  };
  Query query = Query::Parse(text, source);
  if (context.request.BoolParameter("distinct", false) && query.form() == QueryForm::kSelect &&
      !query.algebra().select.distinct) {
    throw HttpError(http::kBadRequest,
                    "The parameter distinct is not supported. Use SELECT DISTINCT.");
  }
  return query;
}

void SetWarningsHeader(const Query& query, http::ResponseWriter& response) {
  constexpr size_t kMaxHeaderBytes = 2000;  // Proxies reject response headers that exceed 4 KB.
  std::string header;
  for (const std::string& warning : query.warnings()) {
    const std::string item = http::PercentEncoded(warning.substr(0, warning.find('\n')));
    if (header.size() + item.size() > kMaxHeaderBytes) break;
    header += (header.empty() ? "" : ", ") + item;
  }
  if (!header.empty()) response.SetHeader("Ingot-Warnings", header);
}

// Applies the request's offset and limit, and the image's query-limit-results, to a result stream.
class PagingSink final : public ResultSink {
 public:
  PagingSink(RequestContext& context, ResultSink& sink)
      : response_(context.response),
        sink_(sink),
        to_skip_(context.request.CountParameter("offset").value_or(0)),
        request_limit_(context.request.CountParameter("limit").value_or(0)) {
    const std::string setting(ImageSetting(*context.image, "query-limit-results"));
    image_limit_ = std::strtoull(setting.c_str(), nullptr, 10);
    if (image_limit_ != 0) response_.SetHeader("Ingot-Result-Limit", std::to_string(image_limit_));
  }

  void Begin(const std::vector<std::string>& variables) override { sink_.Begin(variables); }
  bool AddSolution(std::span<const std::string_view> terms) override {
    return Forward([&] { sink_.AddSolution(terms); });
  }
  bool AddStatement(const Statement& statement) override {
    return Forward([&] { sink_.AddStatement(statement); });
  }
  void SetBoolean(bool answer) override { sink_.SetBoolean(answer); }
  void End() override { sink_.End(); }

 private:
  // Calls `add` if the result is within the page. Returns whether more results are wanted.
  template <class Add>
  bool Forward(const Add& add) {
    if (to_skip_ > 0) {
      --to_skip_;
      return true;
    }
    if (image_limit_ != 0 && forwarded_ == image_limit_) {
      response_.SetHeader("Ingot-Truncated", "true");
      return false;
    }
    add();
    return ++forwarded_ != request_limit_;
  }

  http::ResponseWriter& response_;
  ResultSink& sink_;
  uint64_t to_skip_;
  uint64_t request_limit_;  // Zero for no limit.
  uint64_t image_limit_;    // Zero for no limit.
  uint64_t forwarded_ = 0;
};

ResultKind ResultKindOf(QueryForm form) {
  if (ProducesStatements(form)) return ResultKind::kTriples;
  return form == QueryForm::kAsk ? ResultKind::kBoolean : ResultKind::kSolutions;
}

}  // namespace

void GetQueryResult(RequestContext& context) {
  const http::Request& request = context.request;
  const std::string_view text = QueryText(request);
  QuerySlot slot(context);
  MemoryReservation syntax_tree_memory(&slot.memory());
  const Query query = ParseQuery(context, text, syntax_tree_memory);
  SetWarningsHeader(query, context.response);

  QueryOptions options = slot.options();
  options.inferred = request.BoolParameter("infer", true);
  options.dataset = {GraphIris(request, "default-graph-uri"),
                     GraphIris(request, "named-graph-uri")};
  options.timeout_seconds = QueryTimeoutSeconds(context);
  if (request.BoolParameter("explain", false)) {
    return SendText(context, ExplainQuery(*context.image, query, options));
  }
  const MediaType& type = Negotiate(request, ResultKindOf(query.form()));
  const std::unique_ptr<ResultSink> writer =
      BeginResults(context, type, query.form(), query.prefixes());
  PagingSink paging(context, *writer);
  RunQuery(*context.image, query, options, paging);
}

}  // namespace ingot::serve
