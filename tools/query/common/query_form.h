#pragma once

// The four forms of a SPARQL query.

#include <cstdint>

namespace ingot {

enum class QueryForm : uint8_t { kSelect, kAsk, kConstruct, kDescribe };

inline bool ProducesStatements(QueryForm form) { return form >= QueryForm::kConstruct; }

}  // namespace ingot
