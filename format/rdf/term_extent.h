#pragma once

#include <string_view>

namespace ingot {

// Whether a parser of N-Quads would take all of `text`, and nothing after it, for one term. That
// makes it safe to put into a line. Whether the term is valid is left to the parser.
bool IsOneTerm(std::string_view text);

}  // namespace ingot
