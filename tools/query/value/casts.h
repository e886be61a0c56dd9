#pragma once

// The constructor functions of XML Schema, such as xsd:integer("12").

#include <string_view>

#include "tools/query/value/value.h"

namespace ingot::sparql {

// Whether the IRI term `datatype` names a supported cast.
bool IsCast(std::string_view datatype);
// Requires: IsCast(datatype), and `datatype` outlives the result.
Value Cast(const Value& value, std::string_view datatype, Arena& arena);

}  // namespace ingot::sparql
