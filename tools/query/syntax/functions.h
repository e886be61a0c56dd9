#pragma once

// The operators, functions and aggregates of SPARQL.

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace ingot::sparql {

// clang-format off
enum class Function : uint8_t {
  kConstant, kVariable, kExists, kUnknown, kCast,
  // These need not evaluate all their arguments, or survive an error in one.
  kOr, kAnd, kIf, kCoalesce, kIn, kBound,
  kNot, kEqual, kNotEqual, kLess, kLessOrEqual, kGreater, kGreaterOrEqual, kArithmetic, kPlus,
  kMinus,
  // On terms.
  kSameTerm, kIsIri, kIsBlank, kIsLiteral, kIsNumeric, kIsTriple, kStr, kLang, kLangDir, kHasLang,
  kHasLangDir, kDatatype, kIri, kStrDt, kStrLang, kStrLangDir, kTriple, kSubjectOf, kPredicateOf,
  kObjectOf,
  // On strings.
  kStrLen, kSubStr, kUCase, kLCase, kStrStarts, kStrEnds, kContains, kStrBefore, kStrAfter,
  kEncodeForUri, kConcat, kLangMatches, kMd5, kSha1, kSha256, kSha384, kSha512,
  kRegex, kReplace,
  // On numbers and dates.
  kAbs, kRound, kCeil, kFloor, kYear, kMonth, kDay, kHours, kMinutes, kSeconds, kTimezone, kTz,
  kNow,
  // These give another value each time.
  kRand, kUuid, kStrUuid, kBNode,
};
// clang-format on

inline constexpr size_t kAnyNumber = ~size_t{0};

struct FunctionInfo {
  std::string_view name;  // In lower case.
  Function function;
  size_t least_arguments;
  size_t most_arguments;
};

// Takes a name in any case. Null if there is no such function.
const FunctionInfo* FindFunction(std::string_view name);
// The name, or the sign of an operator.
std::string_view FunctionName(Function function);

enum class Aggregator : uint8_t { kCount, kSum, kAvg, kMin, kMax, kSample, kGroupConcat };
inline constexpr std::string_view kAggregatorNames[] = {"count", "sum",    "avg",         "min",
                                                        "max",   "sample", "group_concat"};

}  // namespace ingot::sparql
