#pragma once

// Quotes input text for error messages, and truncates it if it is long.

#include <string>
#include <string_view>

#include "format/rdf/utf8.h"

namespace ingot {

inline std::string Quoted(std::string_view text) { return '"' + Shortened(text) + '"'; }

}  // namespace ingot
