#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "loader/mapping/r2rml/graph.h"
#include "loader/mapping/r2rml/mapping.h"

namespace ingot::mapping {

enum class TermRole { kSubject, kPredicate, kObject, kGraph };

// The term maps that `owner` has for `role`, as in rr:objectMap and its shortcut rr:object, but
// not the referencing ones. Throws InvalidInputError.
std::vector<TermMap> ReadTermMaps(const MappingGraph& graph, const std::string& owner,
                                  TermRole role);

// `text` as it must be written in a template, to mean itself.
std::string EscapedInTemplate(std::string_view text);

}  // namespace ingot::mapping
