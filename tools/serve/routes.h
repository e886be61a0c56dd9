#pragma once

// Dispatches each request to the handler for its path (docs/server.md, "Routes").

#include "tools/serve/request_context.h"

namespace ingot::serve {

// Checks access, calls the route's handler, and turns any exception into an error response.
void HandleRequest(Server& server, const http::Request& request, http::ResponseWriter& response);

// The route handlers follow, grouped by source file. They throw HttpError and what RunQuery throws.

// query_route.cpp
void GetQueryResult(RequestContext& context);

// rdf4j_routes.cpp
void GetProtocol(RequestContext& context);
void GetRepositories(RequestContext& context);
void GetSize(RequestContext& context);
void GetStatements(RequestContext& context);
void GetContexts(RequestContext& context);
void GetNamespaces(RequestContext& context);
void GetNamespace(RequestContext& context);
void GetPredicates(RequestContext& context);

// diagram_route.cpp
void GetDiagram(RequestContext& context);

// page_routes.cpp
void GetPageFile(RequestContext& context);

}  // namespace ingot::serve

namespace ingot {

// Returns the contents of a file embedded from page/, or an empty string if there is no such file.
std::string_view PageFile(std::string_view name);

}  // namespace ingot
