#pragma once

#include "tools/serve/http/connection.h"
#include "tools/serve/http/reply.h"

namespace ingot::http {

// Answers the requests of one connection, until either side ends it.
void Converse(Connection& connection, const Handler& handler);

}  // namespace ingot::http
