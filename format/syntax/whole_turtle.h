#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "format/syntax/batch.h"

namespace ingot {

// Parses a Turtle document that tells Ingot what to do, such as a configuration or a mapping, and
// hands over each batch. `base` is an absolute IRI. Throws LocatedError, which names `name`.
void ParseWholeTurtle(std::string_view text, const std::string& name, const std::string& base,
                      const std::function<void(const Batch&)>& take);

}  // namespace ingot
