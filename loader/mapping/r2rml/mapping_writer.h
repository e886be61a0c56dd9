#pragma once

// Writes R2RML as Turtle. Generated mappings are written as text and then parsed like any other, so
// that --print-mapping shows exactly what runs.

#include <string>
#include <string_view>
#include <vector>

namespace ingot::mapping {

// Returns the declaration of the prefix "rr".
std::string MappingHeader();

// Returns a Turtle string literal, in the long form if `text` contains line breaks.
std::string TurtleString(std::string_view text);

// Returns a triples map. `logical_table`, `subject_map` and each of `pairs` are the contents of the
// brackets after rr:logicalTable, rr:subjectMap and rr:predicateObjectMap. `name` may be any text.
std::string TriplesMapText(std::string_view name, std::string_view logical_table,
                           std::string_view subject_map, const std::vector<std::string>& pairs);
// Returns the IRI of the triples map that TriplesMapText writes for `name`.
std::string TriplesMapIri(std::string_view name);

}  // namespace ingot::mapping
