#pragma once

#include "tools/serve/http/connection.h"

namespace ingot::http {

// Parses the next request of `connection` (RFC 9112). Returns false if it has a body that was left
// unread, as that of any method but POST is. Throws Refusal, and leaves in `request` what is known.
bool ReadRequest(Connection& connection, Request& request);

}  // namespace ingot::http
