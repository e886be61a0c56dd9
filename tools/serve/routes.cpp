#include "tools/serve/routes.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/syntax/common/quote.h"

namespace ingot {
namespace {

using http::Refusal;

struct RouteEntry {
  // ID stands for a repository, and NAME for any text.
  std::string_view path;
  void (*answer)(Call&);
  bool takes_post = false;
};

constexpr RouteEntry kRoutes[] = {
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

Repository& FindRepository(Service& service, std::string_view id) {
  const auto found = std::ranges::find(service.repositories, id, &Repository::id);
  if (found != service.repositories.end()) return *found;
  throw Refusal(http::kNotFound,
                fmt::format("There is no repository {}. /repositories lists them.", Quoted(id)));
}

// Fills in what the path says of `call`.
const RouteEntry& FindRoute(Call& call) {
  const std::vector<std::string_view> parts = http::SplitList(call.request.path, '/');
  for (const RouteEntry& route : kRoutes) {
    const std::vector<std::string_view> pattern = http::SplitList(route.path, '/');
    const auto fits = [](std::string_view wanted, std::string_view part) {
      return wanted == part || wanted == "ID" || wanted == "NAME";
    };
    if (!std::ranges::equal(pattern, parts, fits)) continue;
    for (size_t i = 0; i < parts.size(); ++i) {
      if (pattern[i] == "ID") call.repository = &FindRepository(call.service, parts[i]);
      if (pattern[i] == "NAME") call.name = parts[i];
    }
    return route;
  }
  throw Refusal(http::kNotFound,
                fmt::format("There is nothing at {}. This server is read-only, and takes queries "
                            "at /repositories/ID.",
                            Quoted(call.request.path)));
}

void Dispatch(Call& call) {
  const RouteEntry& route = FindRoute(call);
  const std::string& method = call.request.method;
  if (method == "GET" || method == "HEAD" || (method == "POST" && route.takes_post)) {
    if (call.repository != nullptr) call.image = call.repository->Current();
    return route.answer(call);
  }
  call.reply.SetHeader("Allow",
                       route.takes_post ? "GET, HEAD, POST, OPTIONS" : "GET, HEAD, OPTIONS");
  if (method == "OPTIONS") return call.reply.SetStatus(http::kNoContent);
  throw Refusal(http::kMethodNotAllowed,
                fmt::format("This server is read-only, and takes no {} here.", method));
}

// Turns the exception in flight into the answer.
void Report(Call& call) {
  http::Reply& reply = call.reply;
  try {
    throw;
  } catch (const Refusal& refusal) {
    reply.Fail(refusal.status(), refusal.what());
  } catch (const LocatedError& error) {
    // RDF4J's client tells a bad query from other errors by these words.
    reply.Fail(http::kBadRequest, fmt::format("MALFORMED QUERY: {}", error.what()));
  } catch (const UsageError& error) {
    reply.Fail(http::kBadRequest, error.what());
  } catch (const QueryTooComplex& error) {
    reply.Fail(http::kBadRequest, error.what());
  } catch (const QueryTimeout& error) {
    reply.Fail(http::kUnavailable, error.what());
  } catch (const QueryOutOfMemory& error) {
    reply.Fail(http::kUnavailable, error.what());
  } catch (const Interrupted& error) {
    const bool stopping = call.service.job.progress().stop_requested();
    reply.Fail(http::kUnavailable, stopping ? "The server is stopping." : error.what());
  } catch (const std::exception& error) {
    call.service.job.progress().Log(
        fmt::format("ingot: error: {}: {}", Shortened(call.request.path), error.what()));
    reply.Fail(http::kInternalError, error.what());
  }
}

}  // namespace

void Route(Service& service, const http::Listener& listener, const http::Request& request,
           http::Reply& reply) {
  // Data must not become a page that runs, whatever a browser makes of it.
  reply.SetHeader("X-Content-Type-Options", "nosniff");
  reply.SetHeader("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'");
  reply.SetHeader("Cache-Control", "no-cache");
  reply.SetHeader("Vary", "Accept, Origin");
  const std::string_view host = request.Header("host");
  Call call{service, request, reply,
            IsAuthority(host) ? host : std::string_view(listener.authority())};
  try {
    CheckAccess(service.options.access, listener.loopback(), request, reply);
    Dispatch(call);
  } catch (const std::exception&) {
    Report(call);
  }
}

std::string EndpointUrl(std::string_view authority, const Repository& repository) {
  return fmt::format("http://{}/repositories/{}", authority, http::PercentEncoded(repository.id()));
}

}  // namespace ingot
