#pragma once

// Which function answers which request (docs/server.md, "Routes").

#include "tools/serve/call.h"
#include "tools/serve/http/listener.h"

namespace ingot {

// Answers any request, with an error if need be.
void Route(Service& service, const http::Listener& listener, const http::Request& request,
           http::Reply& reply);

std::string EndpointUrl(std::string_view authority, const Repository& repository);

// The routes throw Refusal, and what RunQuery throws.

// query_route.cpp
void GetQueryResult(Call& call);

// rdf4j_routes.cpp
void GetProtocol(Call& call);
void GetRepositories(Call& call);
void GetSize(Call& call);
void GetStatements(Call& call);
void GetContexts(Call& call);
void GetNamespaces(Call& call);
void GetNamespace(Call& call);
void GetPredicates(Call& call);

// diagram_route.cpp
void GetDiagram(Call& call);

// page_routes.cpp
void GetPageFile(Call& call);
// The text of a file in page/. Empty if there is none.
std::string_view PageFile(std::string_view name);

}  // namespace ingot
