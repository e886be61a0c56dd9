#pragma once

// Keeps other sites' pages in the user's browser away from the server (docs/server.md, "Access").

#include <string>
#include <vector>

#include "tools/serve/http/reply.h"

namespace ingot {

struct AccessRules {
  std::vector<std::string> hosts;    // --allow-host
  std::vector<std::string> origins;  // --cors
};

// Whether `text` has only the characters of a host and port.
bool IsAuthority(std::string_view text);

// Both give the spelling that browsers send. They throw UsageError.
std::string AllowedHost(std::string_view text);
std::string AllowedOrigin(std::string_view text);

// Throws Refusal if the request may not be answered. Otherwise sets the headers of CORS.
// `loopback` is whether only this machine can connect.
void CheckAccess(const AccessRules& rules, bool loopback, const http::Request& request,
                 http::Reply& reply);

}  // namespace ingot
