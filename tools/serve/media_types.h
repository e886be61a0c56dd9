#pragma once

// Content negotiation: chooses the format of a response (docs/server.md, "Formats").

#include <string>
#include <string_view>

#include "tools/query/results/result_writer.h"
#include "tools/serve/http/request.h"

namespace ingot::serve {

enum class ResultKind : uint8_t { kSolutions, kBoolean, kTriples, kQuads };

struct MediaType {
  std::string_view name;
  ResultFormat format;
  std::string_view extension;  // The file name extension for downloads.

  // Returns the value for the Content-Type header.
  std::string WithCharset() const;
};

// RDF4J's format for ASK results. The body is just "true" or "false".
inline constexpr std::string_view kBooleanType = "text/boolean";

// Returns the client's preferred media type for `kind`. Throws HttpError if it accepts none.
const MediaType& Negotiate(const http::Request& request, ResultKind kind);

}  // namespace ingot::serve
