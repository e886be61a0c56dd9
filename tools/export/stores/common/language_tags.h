#pragma once

// An image has its language tags in lower case, which matters to a server that compares them
// exactly.

#include <string_view>

namespace ingot {

// Whether BCP 47 writes part of a lower-case `tag` with capitals, as in "en-GB" and "zh-Hant".
bool IsUsuallyCapitalized(std::string_view tag);

}  // namespace ingot
