#pragma once

// The HTTP/1.1 request parser (RFC 9112), built on Boost.Beast.

#include "tools/serve/http/connection.h"

namespace ingot::http {

// Parses the next request on `connection`. Only the body of a POST is read, and the result is false
// if a body was left unread. On HttpError, `request` has the fields that were parsed so far.
bool ReadRequest(Connection& connection, Request& request);

}  // namespace ingot::http
