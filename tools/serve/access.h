#pragma once

// Host and origin checks, which keep other web sites from reaching the server through the user's
// browser (docs/server.md, "Access").

#include <string>
#include <vector>

#include "tools/serve/http/response_writer.h"

namespace ingot::serve {

struct AccessRules {
  std::vector<std::string> hosts;    // --allow-host
  std::vector<std::string> origins;  // --cors
};

// Whether `text` contains only characters that are valid in a host and port.
bool IsAuthority(std::string_view text);

// Convert the value of --allow-host or --cors to the form that browsers send. Both throw UsageError
// if the value is invalid.
std::string NormalizeHost(std::string_view text);
std::string NormalizeOrigin(std::string_view text);

// Throws HttpError if the request is not allowed, and otherwise sets the CORS response headers.
// `loopback` is whether the server listens on a loopback address.
void CheckAccess(const AccessRules& rules, bool loopback, const http::Request& request,
                 http::ResponseWriter& response);

}  // namespace ingot::serve
