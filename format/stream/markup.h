#pragma once

#include <optional>
#include <string_view>

namespace ingot {

// Whether `text` starts as XML or HTML does, and not with an IRI in angle brackets.
bool StartsAsMarkup(std::string_view text);

struct RootElement {
  std::string_view local_name;
  std::string_view tag;  // With its attributes.
};

// Looks past declarations, comments and the document type. Empty if `text` ends first.
std::optional<RootElement> FindRootElement(std::string_view text);

}  // namespace ingot
