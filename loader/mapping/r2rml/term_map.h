#pragma once

// Reads and validates the term maps of an R2RML document, including their templates.

#include <string>
#include <string_view>
#include <vector>

#include "loader/mapping/r2rml/mapping.h"
#include "loader/mapping/r2rml/mapping_graph.h"

namespace ingot::mapping {

enum class TermRole { kSubject, kPredicate, kObject, kGraph };

// Returns the term maps that `owner` has for `role`, such as those of rr:objectMap and its shortcut
// rr:object. Skips referencing object maps. Throws BadInput.
std::vector<TermMap> ReadTermMaps(const MappingGraph& graph, const std::string& owner,
                                  TermRole role);

// Escapes the braces and backslashes in `text`, so that a template treats it as literal text.
std::string EscapeForTemplate(std::string_view text);

}  // namespace ingot::mapping
