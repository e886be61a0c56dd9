#pragma once

// Content negotiation (docs/server.md, "Formats").

#include <string>
#include <string_view>

#include "tools/query/results/result_writer.h"
#include "tools/serve/http/request.h"

namespace ingot {

// What an answer holds.
enum class Content : uint8_t { kSolutions, kBoolean, kTriples, kQuads };

struct MediaType {
  std::string_view name;
  ResultFormat format;
  std::string_view extension;  // Of a file.

  // For the header Content-Type.
  std::string WithCharset() const;
};

// RDF4J's format for ASK: "true" or "false", and nothing else.
inline constexpr std::string_view kBooleanType = "text/boolean";

// The type that the client likes best for `content`. Throws Refusal if it takes none.
const MediaType& Negotiate(const http::Request& request, Content content);

}  // namespace ingot
