#pragma once

// Packs xsd:date, xsd:dateTime and xsd:dateTimeStamp into node ids.

#include <optional>

#include "format/rdf/xsd/date_time.h"
#include "tools/export/stores/tdb2/terms/inline_value.h"
#include "tools/export/stores/tdb2/terms/jena_version.h"

namespace ingot::tdb2 {

// Returns nothing if the literal is ill-typed or does not fit. Throws UsageError if the releases
// of `version` give different ids. Requires: datatype.has_full_date().
std::optional<InlineValue> InlineDate(const TypedLiteral& literal,
                                      const xsd::DateTimeDatatype& datatype,
                                      const JenaVersion& version);

}  // namespace ingot::tdb2
