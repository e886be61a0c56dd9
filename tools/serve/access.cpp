#include "tools/serve/access.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/common/quote.h"

namespace ingot {
namespace {

// "example.org" from "Example.org:7200", and "[::1]" from "[::1]:7200".
std::string WithoutPort(std::string_view authority) {
  const size_t colon = authority.rfind(':');
  const bool port = colon != std::string_view::npos &&
                    std::ranges::all_of(authority.substr(colon + 1), IsAsciiDigit);
  return http::LowerCase(port ? authority.substr(0, colon) : authority);
}

bool NamesThisMachine(const std::string& host) {
  in_addr address{};
  return host == "localhost" || host == "[::1]" ||
         (host.starts_with("127.") && inet_pton(AF_INET, host.c_str(), &address) == 1);
}

bool Lists(const std::vector<std::string>& list, std::string_view item) {
  return std::ranges::find(list, item) != list.end();
}

// A site can make its own name lead to 127.0.0.1, but the browser then still sends that name.
void CheckHost(const AccessRules& rules, std::string_view header) {
  const std::string host = WithoutPort(header);
  if (header.empty() || NamesThisMachine(host) || Lists(rules.hosts, host)) return;
  throw http::Refusal(http::kForbidden,
                      fmt::format("This server does not answer to the name {}. Use localhost, or "
                                  "start it with --allow-host NAME.",
                                  Quoted(host)));
}

// Whether a browser says that another site's page asks, other than by a link that was followed.
bool IsFromOtherSite(const http::Request& request) {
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

std::string AllowedHost(std::string_view text) {
  std::string host = WithoutPort(text);
  if (!IsAuthority(host)) {
    throw UsageError(
        fmt::format("--allow-host takes a name such as data.example.org, not {}", Quoted(text)));
  }
  return host;
}

std::string AllowedOrigin(std::string_view text) {
  if (text == "*") return "*";
  const IriParts parts = SplitIri(text);
  if (parts.scheme.empty() || parts.authority.size() <= 2 || parts.path.size() > 1 ||
      !parts.query.empty() || !parts.fragment.empty() || text.find('*') != std::string_view::npos ||
      FindForbiddenInIri(text) != std::string_view::npos) {
    throw UsageError(fmt::format("--cors takes an origin such as https://example.org, or *, not {}",
                                 Quoted(text)));
  }
  std::string origin = http::LowerCase(parts.scheme) + http::LowerCase(parts.authority);
  if ((origin.starts_with("http:") && origin.ends_with(":80")) ||
      (origin.starts_with("https:") && origin.ends_with(":443"))) {
    origin.resize(origin.rfind(':'));
  }
  return origin;
}

void CheckAccess(const AccessRules& rules, bool loopback, const http::Request& request,
                 http::Reply& reply) {
  if (loopback || !rules.hosts.empty()) CheckHost(rules, request.Header("host"));
  const std::string origin(request.Header("origin"));
  const bool everyone = Lists(rules.origins, "*");
  if (!everyone && !Lists(rules.origins, origin)) {
    // The page could not read the answer, but it could time it, or keep the server busy.
    if (!IsFromOtherSite(request)) return;
    throw http::Refusal(http::kForbidden,
                        "Pages of other sites may not use this server. To allow one, start it with "
                        "--cors ORIGIN.");
  }
  reply.SetHeader("Access-Control-Allow-Origin", everyone ? "*" : origin);
  reply.SetHeader("Access-Control-Expose-Headers",
                  "Ingot-Result-Limit, Ingot-Truncated, Ingot-Warnings");
  if (request.method != "OPTIONS") return;
  reply.SetHeader("Access-Control-Allow-Methods", "GET, HEAD, POST");
  reply.SetHeader("Access-Control-Allow-Headers", "*");
  reply.SetHeader("Access-Control-Max-Age", "600");
}

}  // namespace ingot
