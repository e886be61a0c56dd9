#pragma once

// The case that Jena gives to language tags. A node's hash includes its tag in that case.

#include <string>
#include <string_view>

#include "tools/export/stores/tdb2/terms/jena_version.h"

namespace ingot::tdb2 {

// Returns `tag` as the releases of `version` store it, as a view of `tag` or of `buffer`. Throws
// UsageError, which names `term`, if they differ. Requires: `tag` is from a canonical term.
std::string_view StoredLanguageTag(std::string_view tag, std::string_view term,
                                   const JenaVersion& version, std::string& buffer);

}  // namespace ingot::tdb2
