#pragma once

// Guards against injection when a caller's text is embedded in a line of N-Quads.

#include <string_view>

namespace ingot {

// Whether an N-Quads parser would read exactly `text`, no more and no less, as one term. Checking
// that the term is valid is left to the parser.
bool IsSingleTerm(std::string_view text);

}  // namespace ingot
