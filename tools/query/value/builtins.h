#pragma once

// The functions whose value follows from the values of all their arguments, none of them an error.
// What they compute lies in `arena`.

#include <span>

#include "tools/query/syntax/functions.h"
#include "tools/query/value/value.h"

namespace ingot::sparql {

// kArithmetic with its `signs`, kPlus and kMinus.
Value Arithmetic(Function function, std::string_view signs, std::span<const Value> arguments);
// From kSameTerm to kObjectOf. `base` is for IRI().
Value CallOnTerms(Function function, std::span<const Value> arguments, std::string_view base,
                  Arena& arena);
// From kStrLen to kSha512.
Value CallOnStrings(Function function, std::span<const Value> arguments, Arena& arena);
// From kAbs to kTz.
Value CallOnNumberOrTime(Function function, const Value& argument, Arena& arena);

// Throws QueryOutOfMemory above kMaxComputedBytes.
void RequireComputable(size_t bytes);

}  // namespace ingot::sparql
