#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "format/rdf/syntax.h"
#include "format/stream/lookahead.h"

namespace ingot {

struct Recognition {
  Syntax syntax = Syntax::kNQuads;
  std::string refusal;   // As in Document.
  bool evident = false;  // Whether the content itself looks like RDF.
  bool binary = false;   // Whether it is refused as bytes of no known kind.
};

// For files that are known by their first bytes, before any thought of an encoding.
std::optional<Recognition> RecogniseBinary(std::string_view head);

// Decides from the start of `text`, which is UTF-8, and from the syntaxes that the file's name and
// the user give. Takes no bytes.
Recognition RecogniseText(Lookahead& text, std::optional<Syntax> named,
                          std::optional<Syntax> forced);

}  // namespace ingot
