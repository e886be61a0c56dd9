#include "tools/serve/routes.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/syntax/common/quote.h"

namespace ingot::serve {
namespace {

using http::HttpError;

struct Route {
  // In the path, ID matches a repository id and NAME matches any segment.
  std::string_view path;
  void (*handler)(RequestContext&);
  bool allows_post = false;
};

constexpr Route kRoutes[] = {
    {"/", GetPageFile},
    {"/page/NAME", GetPageFile},
    {"/protocol", GetProtocol},
    {"/repositories", GetRepositories},
    {"/repositories/ID", GetQueryResult, true},
    {"/repositories/ID/size", GetSize},
    {"/repositories/ID/statements", GetStatements},
    {"/repositories/ID/contexts", GetContexts},
    {"/repositories/ID/namespaces", GetNamespaces},
    {"/repositories/ID/namespaces/NAME", GetNamespace},
    {"/repositories/ID/predicates", GetPredicates},
    {"/repositories/ID/diagram", GetDiagram},
};

Repository& FindRepository(Server& server, std::string_view id) {
  const auto found = std::ranges::find(server.repositories, id, &Repository::id);
  if (found != server.repositories.end()) return *found;
  throw HttpError(http::kNotFound,
                  fmt::format("There is no repository {}. /repositories lists them.", Quoted(id)));
}

// Returns the route that matches the request's path, and stores its ID and NAME in `context`.
const Route& FindRoute(RequestContext& context) {
  const std::vector<std::string_view> parts = http::SplitList(context.request.path, '/');
  for (const Route& route : kRoutes) {
    const std::vector<std::string_view> pattern = http::SplitList(route.path, '/');
    const auto matches = [](std::string_view expected, std::string_view part) {
      return expected == part || expected == "ID" || expected == "NAME";
    };
    if (!std::ranges::equal(pattern, parts, matches)) continue;
    for (size_t i = 0; i < parts.size(); ++i) {
      if (pattern[i] == "ID") context.repository = &FindRepository(context.server, parts[i]);
      if (pattern[i] == "NAME") context.name = parts[i];
    }
    return route;
  }
  throw HttpError(http::kNotFound,
                  fmt::format("There is no resource at {}. This server is read-only, and accepts "
                              "queries at /repositories/ID.",
                              Quoted(context.request.path)));
}

void Dispatch(RequestContext& context) {
  const Route& route = FindRoute(context);
  const std::string& method = context.request.method;
  if (method == "GET" || method == "HEAD" || (method == "POST" && route.allows_post)) {
    if (context.repository != nullptr) context.image = context.repository->Current();
    return route.handler(context);
  }
  context.response.SetHeader("Allow",
                             route.allows_post ? "GET, HEAD, POST, OPTIONS" : "GET, HEAD, OPTIONS");
  if (method == "OPTIONS") return context.response.SetStatus(http::kNoContent);
  throw HttpError(
      http::kMethodNotAllowed,
      fmt::format("This server is read-only, and does not allow {} on this path.", method));
}

}  // namespace

void HandleRequest(Server& server, const http::Request& request, http::ResponseWriter& response) {
  // These headers keep a browser from running served data as a web page.
  response.SetHeader("X-Content-Type-Options", "nosniff");
  response.SetHeader("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'");
  response.SetHeader("Cache-Control", "no-cache");
  response.SetHeader("Vary", "Accept, Origin");
  const std::string_view host = request.Header("host");
  RequestContext context{server, request, response,
                         IsAuthority(host) ? host : std::string_view(server.listener.authority())};
  try {
    CheckAccess(server.options.access, server.listener.loopback(), request, response);
    Dispatch(context);
  } catch (const HttpError& error) {
    response.Fail(error.status(), error.what());
  } catch (const LocatedError& error) {
    // RDF4J's client recognizes a syntax error by this prefix.
    response.Fail(http::kBadRequest, fmt::format("MALFORMED QUERY: {}", error.what()));
  } catch (const UsageError& error) {
    response.Fail(http::kBadRequest, error.what());
  } catch (const QueryTooComplex& error) {
    response.Fail(http::kBadRequest, error.what());
  } catch (const QueryTimeout& error) {
    response.Fail(http::kUnavailable, error.what());
  } catch (const QueryOutOfMemory& error) {
    response.Fail(http::kUnavailable, error.what());
  } catch (const Interrupted& error) {
    const bool stopping = server.job.progress().stop_requested();
    response.Fail(http::kUnavailable, stopping ? "The server is stopping." : error.what());
  } catch (const std::exception& error) {
    server.job.progress().Log(
        fmt::format("ingot: error: {}: {}", Shortened(request.path), error.what()));
    response.Fail(http::kInternalError, error.what());
  }
}

}  // namespace ingot::serve
