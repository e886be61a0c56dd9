#pragma once

// The strict built-in functions: those that are called only after all their arguments have been
// evaluated without an error. Computed strings are allocated in `arena`.

#include <span>

#include "tools/query/value/functions.h"
#include "tools/query/value/value.h"

namespace ingot::sparql {

// Evaluates kArithmetic, whose `operators` stand between the arguments, and unary kPlus and kMinus.
Value Arithmetic(Function function, std::string_view operators, std::span<const Value> arguments);
// Evaluates the functions from kSameTerm to kObjectOf. IRI() resolves against `base`.
Value CallOnTerms(Function function, std::span<const Value> arguments, std::string_view base,
                  Arena& arena);
// Evaluates the functions from kStrLen to kSha512.
Value CallOnStrings(Function function, std::span<const Value> arguments, Arena& arena);
// Evaluates the functions from kAbs to kTz.
Value CallOnNumberOrTime(Function function, const Value& argument, Arena& arena);

// Whether the IRI term `datatype` names a supported constructor function, such as xsd:integer().
bool IsCast(std::string_view datatype);
// Requires: IsCast(datatype), and `datatype` outlives the result.
Value Cast(const Value& value, std::string_view datatype, Arena& arena);

// Throws QueryOutOfMemory if `bytes` exceeds kMaxComputedBytes.
void CheckComputedSize(size_t bytes);

}  // namespace ingot::sparql
