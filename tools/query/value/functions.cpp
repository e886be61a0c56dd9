#include "tools/query/value/functions.h"

#include "format/rdf/characters.h"

namespace ingot::sparql {
namespace {

using enum Function;

constexpr FunctionInfo kFunctions[] = {
    {"||", kOr, 2, kVariadic},
    {"&&", kAnd, 2, kVariadic},
    {"!", kNot, 1, 1},
    {"=", kEqual, 2, 2},
    {"!=", kNotEqual, 2, 2},
    {"<", kLess, 2, 2},
    {"<=", kLessOrEqual, 2, 2},
    {">", kGreater, 2, 2},
    {">=", kGreaterOrEqual, 2, 2},
    {"+", kPlus, 1, 1},
    {"-", kMinus, 1, 1},
    {"if", kIf, 3, 3},
    {"coalesce", kCoalesce, 0, kVariadic},
    {"bound", kBound, 1, 1},
    {"sameterm", kSameTerm, 2, 2},
    {"isiri", kIsIri, 1, 1},
    {"isuri", kIsIri, 1, 1},
    {"isblank", kIsBlank, 1, 1},
    {"isliteral", kIsLiteral, 1, 1},
    {"isnumeric", kIsNumeric, 1, 1},
    {"istriple", kIsTriple, 1, 1},
    {"str", kStr, 1, 1},
    {"lang", kLang, 1, 1},
    {"langdir", kLangDir, 1, 1},
    {"haslang", kHasLang, 1, 1},
    {"haslangdir", kHasLangDir, 1, 1},
    {"datatype", kDatatype, 1, 1},
    {"iri", kIri, 1, 1},
    {"uri", kIri, 1, 1},
    {"strdt", kStrDt, 2, 2},
    {"strlang", kStrLang, 2, 2},
    {"strlangdir", kStrLangDir, 3, 3},
    {"triple", kTriple, 3, 3},
    {"subject", kSubjectOf, 1, 1},
    {"predicate", kPredicateOf, 1, 1},
    {"object", kObjectOf, 1, 1},
    {"strlen", kStrLen, 1, 1},
    {"substr", kSubStr, 2, 3},
    {"ucase", kUCase, 1, 1},
    {"lcase", kLCase, 1, 1},
    {"strstarts", kStrStarts, 2, 2},
    {"strends", kStrEnds, 2, 2},
    {"contains", kContains, 2, 2},
    {"strbefore", kStrBefore, 2, 2},
    {"strafter", kStrAfter, 2, 2},
    {"encode_for_uri", kEncodeForUri, 1, 1},
    {"concat", kConcat, 0, kVariadic},
    {"langmatches", kLangMatches, 2, 2},
    {"md5", kMd5, 1, 1},
    {"sha1", kSha1, 1, 1},
    {"sha256", kSha256, 1, 1},
    {"sha384", kSha384, 1, 1},
    {"sha512", kSha512, 1, 1},
    {"regex", kRegex, 2, 3},
    {"replace", kReplace, 3, 4},
    {"abs", kAbs, 1, 1},
    {"round", kRound, 1, 1},
    {"ceil", kCeil, 1, 1},
    {"floor", kFloor, 1, 1},
    {"year", kYear, 1, 1},
    {"month", kMonth, 1, 1},
    {"day", kDay, 1, 1},
    {"hours", kHours, 1, 1},
    {"minutes", kMinutes, 1, 1},
    {"seconds", kSeconds, 1, 1},
    {"timezone", kTimezone, 1, 1},
    {"tz", kTz, 1, 1},
    {"now", kNow, 0, 0},
    {"rand", kRand, 0, 0},
    {"uuid", kUuid, 0, 0},
    {"struuid", kStrUuid, 0, 0},
    {"bnode", kBNode, 0, 1},
};

}  // namespace

const FunctionInfo* FindFunction(std::string_view name) {
  for (const FunctionInfo& info : kFunctions) {
    if (EqualsIgnoringCase(name, info.name)) return &info;
  }
  return nullptr;
}

std::string_view FunctionName(Function function) {
  for (const FunctionInfo& info : kFunctions) {
    if (info.function == function) return info.name;
  }
  return {};
}

}  // namespace ingot::sparql
