#pragma once

// The operators, functions and aggregates of SPARQL.

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace ingot::sparql {

// clang-format off
// The order matters, because the evaluator dispatches on ranges of this enumeration.
enum class Function : uint8_t {
  kConstant, kVariable, kExists, kUnknown, kCast,
  // These functions may skip an argument, or tolerate an error in one.
  kOr, kAnd, kIf, kCoalesce, kIn, kBound,
  kNot, kEqual, kNotEqual, kLess, kLessOrEqual, kGreater, kGreaterOrEqual, kArithmetic, kPlus,
  kMinus,
  // Functions on terms.
  kSameTerm, kIsIri, kIsBlank, kIsLiteral, kIsNumeric, kIsTriple, kStr, kLang, kLangDir, kHasLang,
  kHasLangDir, kDatatype, kIri, kStrDt, kStrLang, kStrLangDir, kTriple, kSubjectOf, kPredicateOf,
  kObjectOf,
  // Functions on strings.
  kStrLen, kSubStr, kUCase, kLCase, kStrStarts, kStrEnds, kContains, kStrBefore, kStrAfter,
  kEncodeForUri, kConcat, kLangMatches, kMd5, kSha1, kSha256, kSha384, kSha512,
  kRegex, kReplace,
  // Functions on numbers and dates.
  kAbs, kRound, kCeil, kFloor, kYear, kMonth, kDay, kHours, kMinutes, kSeconds, kTimezone, kTz,
  kNow,
  // These functions return a different value on each call.
  kRand, kUuid, kStrUuid, kBNode,
};
// clang-format on

inline constexpr size_t kVariadic = ~size_t{0};

struct FunctionInfo {
  std::string_view name;  // In lower case.
  Function function;
  size_t min_arguments;
  size_t max_arguments;
};

// Ignores the case of `name`. Returns null if there is no such function.
const FunctionInfo* FindFunction(std::string_view name);
// Returns the name of a function or the symbol of an operator.
std::string_view FunctionName(Function function);

enum class Aggregator : uint8_t { kCount, kSum, kAvg, kMin, kMax, kSample, kGroupConcat };
inline constexpr std::string_view kAggregatorNames[] = {"count", "sum",    "avg",         "min",
                                                        "max",   "sample", "group_concat"};

}  // namespace ingot::sparql
