#include "tools/serve/access.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/common/quote.h"

namespace ingot::serve {
namespace {

// Returns "example.org" for "Example.org:7200", and "[::1]" for "[::1]:7200".
std::string WithoutPort(std::string_view authority) {
  const size_t colon = authority.rfind(':');
  const bool port = colon != std::string_view::npos &&
                    std::ranges::all_of(authority.substr(colon + 1), IsAsciiDigit);
  return http::LowerCase(port ? authority.substr(0, colon) : authority);
}

bool IsLoopbackHost(const std::string& host) {
  in_addr address{};
  return host == "localhost" || host == "[::1]" ||
         (host.starts_with("127.") && inet_pton(AF_INET, host.c_str(), &address) == 1);
}

bool IsListed(const std::vector<std::string>& list, std::string_view item) {
  return std::ranges::find(list, item) != list.end();
}

// Prevents DNS rebinding: a site can resolve its own name to 127.0.0.1, but the browser still sends
// that name in the Host header.
void CheckHost(const AccessRules& rules, std::string_view header) {
  const std::string host = WithoutPort(header);
  if (header.empty() || IsLoopbackHost(host) || IsListed(rules.hosts, host)) return;
  throw http::HttpError(http::kForbidden,
                        fmt::format("The host name {} is not allowed. Use localhost, or start the "
                                    "server with --allow-host NAME.",
                                    Quoted(host)));
}

// Whether the browser marks the request as coming from another site. Following a link is exempt.
bool IsCrossSite(const http::Request& request) {
  const std::string_view site = request.Header("sec-fetch-site");
  return (site == "cross-site" || site == "same-site") &&
         !(request.Header("sec-fetch-dest") == "document" && request.method == "GET");
}

}  // namespace

bool IsAuthority(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) {
    return IsAsciiAlphanumeric(c) || std::string_view("-_.[:]").find(c) != std::string_view::npos;
  });
}

std::string NormalizeHost(std::string_view text) {
  std::string host = WithoutPort(text);
  if (!IsAuthority(host)) {
    throw UsageError(
        fmt::format("--allow-host must be a name such as data.example.org, not {}", Quoted(text)));
  }
  return host;
}

std::string NormalizeOrigin(std::string_view text) {
  if (text == "*") return "*";
  const IriParts parts = SplitIri(text);
  if (parts.scheme.empty() || parts.authority.size() <= 2 || parts.path.size() > 1 ||
      !parts.query.empty() || !parts.fragment.empty() || text.find('*') != std::string_view::npos ||
      FindForbiddenInIri(text) != std::string_view::npos) {
    throw UsageError(fmt::format(
        "--cors must be * or an origin such as https://example.org, not {}", Quoted(text)));
  }
  std::string origin = http::LowerCase(parts.scheme) + http::LowerCase(parts.authority);
  if ((origin.starts_with("http:") && origin.ends_with(":80")) ||
      (origin.starts_with("https:") && origin.ends_with(":443"))) {
    origin.resize(origin.rfind(':'));
  }
  return origin;
}

void CheckAccess(const AccessRules& rules, bool loopback, const http::Request& request,
                 http::ResponseWriter& response) {
  if (loopback || !rules.hosts.empty()) CheckHost(rules, request.Header("host"));
  const std::string origin(request.Header("origin"));
  const bool any_origin = IsListed(rules.origins, "*");
  if (!any_origin && !IsListed(rules.origins, origin)) {
    // Another site's page cannot read the response, but it could time it or overload the server.
    if (!IsCrossSite(request)) return;
    throw http::HttpError(http::kForbidden,
                          "Cross-site requests are not allowed. To allow a site, start the server "
                          "with --cors ORIGIN.");
  }
  response.SetHeader("Access-Control-Allow-Origin", any_origin ? "*" : origin);
  response.SetHeader("Access-Control-Expose-Headers",
                     "Ingot-Result-Limit, Ingot-Truncated, Ingot-Warnings");
  if (request.method != "OPTIONS") return;
  response.SetHeader("Access-Control-Allow-Methods", "GET, HEAD, POST");
  response.SetHeader("Access-Control-Allow-Headers", "*");
  response.SetHeader("Access-Control-Max-Age", "600");
}

}  // namespace ingot::serve
