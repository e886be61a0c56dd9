#pragma once

// Inspects the start of XML or HTML for format detection, without parsing it.

#include <optional>
#include <string_view>

namespace ingot::stream {

// Returns whether `text` starts with an XML or HTML tag, as opposed to an IRI in angle brackets.
bool StartsAsMarkup(std::string_view text);

struct RootElement {
  std::string_view local_name;
  std::string_view tag;  // The start tag, including its attributes.
};

// Skips declarations, comments and the DOCTYPE. Returns nullopt if `text` ends before the root.
std::optional<RootElement> FindRootElement(std::string_view text);

}  // namespace ingot::stream
