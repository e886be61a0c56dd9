#pragma once

// Parses small Turtle documents that are already in memory, such as configurations and mappings.

#include <functional>
#include <string>
#include <string_view>

#include "format/syntax/common/statement_batch.h"

namespace ingot {

// Calls `consume` with each batch. `base` is an absolute IRI. At the first error, throws a
// LocatedError that uses `name` as the file name.
void ParseTurtleDocument(std::string_view text, const std::string& name, const std::string& base,
                         const std::function<void(const StatementBatch&)>& consume);

}  // namespace ingot
