#pragma once

// The request-response loop of one HTTP connection.

#include "tools/serve/http/connection.h"

namespace ingot::http {

// Passes each request on `connection` to `handler`, until either side closes the connection.
void ServeConnection(Connection& connection, const Handler& handler);

}  // namespace ingot::http
