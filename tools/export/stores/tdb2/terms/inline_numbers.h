#pragma once

// Packs numbers into node ids.

#include <optional>

#include "format/rdf/xsd/numeric.h"
#include "tools/export/stores/tdb2/terms/inline_value.h"
#include "tools/export/stores/tdb2/terms/jena_version.h"

namespace ingot::tdb2 {

// Returns nothing if the literal is ill-typed or does not fit. Throws UsageError if the releases
// of `version` give different ids.
std::optional<InlineValue> InlineNumber(const TypedLiteral& literal,
                                        const xsd::NumericDatatype& datatype,
                                        const JenaVersion& version);

}  // namespace ingot::tdb2
