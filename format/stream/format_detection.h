#pragma once

// Detects a document's RDF syntax from its first bytes, or identifies it as something else.

#include <optional>
#include <string>
#include <string_view>

#include "format/rdf/syntax.h"
#include "format/stream/peekable_source.h"

namespace ingot::stream {

struct DetectedFormat {
  Syntax syntax = Syntax::kNQuads;
  std::string not_rdf_reason;   // See InputDocument::not_rdf_reason.
  bool looks_like_rdf = false;  // See InputDocument::looks_like_rdf.
  bool binary = false;          // Whether it is rejected as binary data of an unknown type.
};

// Detects binary formats by their magic number. Call this before detecting the character encoding.
std::optional<DetectedFormat> DetectBinaryFormat(std::string_view head);

// Examines the start of `text`, which is UTF-8, without consuming it. `named` is the syntax that
// the file name indicates, and `forced` is the one that --format gives.
DetectedFormat DetectTextFormat(PeekableSource& text, std::optional<Syntax> named,
                                std::optional<Syntax> forced);

}  // namespace ingot::stream
