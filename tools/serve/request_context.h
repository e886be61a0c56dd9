#pragma once

// The argument of every route handler, and the helpers that the handlers share.

#include <memory>
#include <string_view>
#include <vector>

#include "tools/query/query.h"
#include "tools/serve/http/response_writer.h"
#include "tools/serve/media_types.h"
#include "tools/serve/server.h"

namespace ingot::serve {

struct RequestContext {
  Server& server;
  const http::Request& request;
  http::ResponseWriter& response;
  std::string_view authority;  // The host and port by which the client addresses the server.

  // Both are set for routes under /repositories/ID. The image does not change during the request.
  Repository* repository = nullptr;
  std::shared_ptr<const Image> image;
  std::string_view name;  // The NAME in a path such as /repositories/ID/namespaces/NAME.
};

void SendText(RequestContext& context, std::string_view text);
// Tells the browser to save the response as a file, if the request has download=true.
void SetDownloadHeader(RequestContext& context, std::string_view extension);
// Sets the response headers for `type`, and returns a sink that writes results to the body.
std::unique_ptr<ResultSink> BeginResults(RequestContext& context, const MediaType& type,
                                         QueryForm form, const std::vector<Prefix>& prefixes = {});

// Returns the lowest of the query timeouts that the server, the image and the request specify.
double QueryTimeoutSeconds(const RequestContext& context);

}  // namespace ingot::serve
