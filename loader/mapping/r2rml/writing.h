#pragma once

// Writes R2RML as Turtle. What Ingot maps by itself takes this way too, so that what
// --print-mapping shows is what is run.

#include <string>
#include <string_view>
#include <vector>

namespace ingot::mapping {

// Declares the prefix "rr".
std::string MappingHeader();

// A Turtle string, over several lines if `text` has them.
std::string TurtleString(std::string_view text);

// A triples map. `logical_table`, `subject_map` and each of `pairs` are what stands in the brackets
// after rr:logicalTable, rr:subjectMap and rr:predicateObjectMap. `name` is any text.
std::string TriplesMapText(std::string_view name, std::string_view logical_table,
                           std::string_view subject_map, const std::vector<std::string>& pairs);
// How another triples map refers to that.
std::string TriplesMapIri(std::string_view name);

}  // namespace ingot::mapping
