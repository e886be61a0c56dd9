#pragma once

#include "tools/serve/http/connection.h"

namespace ingot::http {

// Answers the requests of one connection, until either side ends it.
void ServeConnection(Connection& connection, const Handler& handler);

}  // namespace ingot::http
