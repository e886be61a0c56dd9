#pragma once

#include <string>
#include <string_view>

#include "format/rdf/utf8.h"

namespace ingot {

// The user's `text` as a part of a message: safe for a terminal, and short.
inline std::string Shortened(std::string_view text) {
  size_t size = 200;
  if (text.size() <= size) return Printable(text);
  while (size > 0 && IsContinuationByte(text[size])) --size;
  return Printable(text.substr(0, size)) + "…";
}

inline std::string Quoted(std::string_view text) { return '"' + Shortened(text) + '"'; }

}  // namespace ingot
