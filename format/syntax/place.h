#pragma once

// Says where in a text a fault is. LF, CR and CRLF each end a line.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/syntax/batch.h"

namespace ingot {

// An excerpt reaches this far to either side of the fault.
inline constexpr size_t kExcerptReachBytes = 80;

uint64_t CountLineBreaks(std::string_view text);

// Gives `problem` the line around `text[at]`.
void SetExcerpt(Problem& problem, std::string_view text, size_t at);

// With its position and excerpt. `text` is the whole document.
Problem ProblemAt(std::string_view text, size_t at, std::string message, std::string hint);

}  // namespace ingot
