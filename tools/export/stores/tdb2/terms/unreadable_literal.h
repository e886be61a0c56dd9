#pragma once

// Before 6.0, Jena computes the value of each literal that it reads from the node table. For a few
// times and durations that pass its validation, this throws, and so fails every query that meets
// one.

#include <string_view>

namespace ingot::tdb2 {

// `datatype` is a local name in the XSD namespace, and `text` has no white space around it.
bool IsUnreadableBeforeJena6(std::string_view datatype, std::string_view text);

}  // namespace ingot::tdb2
