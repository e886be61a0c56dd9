#include "tools/query/value/builtins.h"

#include <fmt/core.h>

#include <cmath>

#include "base/error.h"
#include "base/units.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/query/common/query_limits.h"

namespace ingot::sparql {
namespace {

using enum Function;

constexpr std::string_view kDayTimeDuration = "<http://www.w3.org/2001/XMLSchema#dayTimeDuration>";

Value IriValue(std::string_view iri) { return {.kind = Value::kIri, .text = iri}; }

Value Datatype(const Value& value) {
  if (!value.is_literal()) return {};
  if (value.kind == Value::kString) return IriValue(IriOf(xsd::kString));
  if (value.kind != Value::kLanguageString) return IriValue(IriOf(value.tag));
  return IriValue(IriOf(value.direction().empty() ? rdf::kLangString : rdf::kDirLangString));
}

Value MakeIri(const Value& value, std::string_view base, Arena& arena) {
  if (value.kind == Value::kIri) return value;
  if (value.kind != Value::kString || FindForbiddenInIri(value.text) != std::string_view::npos) {
    return {};
  }
  if (IsAbsoluteIri(value.text)) return IriValue(value.text);
  return base.empty() ? Value() : IriValue(arena.Copy(ResolveIri(base, value.text)));
}

Value MakeTypedLiteral(const Value& text, const Value& datatype, Arena& arena) {
  if (text.kind != Value::kString || datatype.kind != Value::kIri) return {};
  const std::string_view term = arena.Copy(TermOf(datatype));
  return NeedsLanguage(term) ? Value() : TypedValue(text.text, term);
}

Value MakeLanguageString(std::span<const Value> arguments, Arena& arena) {
  for (const Value& argument : arguments) {
    if (argument.kind != Value::kString) return {};
  }
  if (!IsLanguageTag(arguments[1].text)) return {};
  std::string tag;
  for (const char c : arguments[1].text) tag += AsciiLower(c);
  if (arguments.size() == 3) {
    if (arguments[2].text != "ltr" && arguments[2].text != "rtl") return {};
    tag.append("--").append(arguments[2].text);
  }
  return StringValue(arguments[0].text, arena.Copy(tag));
}

Value MakeTripleTerm(std::span<const Value> parts, Arena& arena) {
  if (parts[0].kind > Value::kIri || parts[1].kind != Value::kIri) return {};
  std::string term;
  AppendTripleTerm(term, TermOf(parts[0]), TermOf(parts[1]), TermOf(parts[2]));
  CheckComputedSize(term.size());
  return {.kind = Value::kTripleTerm, .text = arena.Copy(term)};
}

Value PartOfTripleTerm(Function function, const Value& value, Arena& arena) {
  if (value.kind != Value::kTripleTerm) return {};
  const Statement parts = SplitTripleTerm(value.text);
  return ValueOfTerm(function == kSubjectOf     ? parts.subject
                     : function == kPredicateOf ? parts.predicate
                                                : parts.object,
                     arena);
}

Value Timezone(const xsd::DateTime& time, Arena& arena) {
  if (!time.zone_minutes) return {};
  const int minutes = std::abs(*time.zone_minutes);
  std::string text = *time.zone_minutes < 0 ? "-PT" : minutes == 0 ? "PT0S" : "PT";
  if (minutes >= 60) text += fmt::format("{}H", minutes / 60);
  if (minutes % 60 != 0) text += fmt::format("{}M", minutes % 60);
  return TypedValue(arena.Copy(text), kDayTimeDuration);
}

Value CallOnNumber(Function function, Number number) {
  if (number.oversized) return {};
  if (function != kAbs) {
    return NumberValue(Round(number, function == kRound  ? Rounding::kHalfUp
                                     : function == kCeil ? Rounding::kUp
                                                         : Rounding::kDown));
  }
  number.real = std::fabs(number.real);
  if (number.digits < 0) number.digits = -number.digits;
  return NumberValue(number);
}

}  // namespace

Value Arithmetic(Function function, std::string_view operators, std::span<const Value> arguments) {
  for (const Value& argument : arguments) {
    if (argument.kind != Value::kNumber) return {};
  }
  std::optional<Number> result = arguments[0].number;
  if (result->oversized && function == kPlus) return arguments[0];
  if (function == kMinus) result = Calculate(*result, '*', Number::Integer(-1));
  for (size_t i = 1; result && i < arguments.size(); ++i) {
    result = Calculate(*result, operators[i - 1], arguments[i].number);
  }
  return NumberValue(result);
}

Value CallOnTerms(Function function, std::span<const Value> arguments, std::string_view base,
                  Arena& arena) {
  const Value& a = arguments.front();
  const Value& b = arguments.back();
  switch (function) {
    case kSameTerm:
      return BooleanValue(a.kind == b.kind && a.tag == b.tag &&
                          LexicalForm(a, arena) == LexicalForm(b, arena));
    case kIsIri:
      return BooleanValue(a.kind == Value::kIri);
    case kIsBlank:
      return BooleanValue(a.kind == Value::kBlankNode);
    case kIsLiteral:
      return BooleanValue(a.is_literal());
    case kIsNumeric:
      return BooleanValue(a.kind == Value::kNumber);
    case kIsTriple:
      return BooleanValue(a.kind == Value::kTripleTerm);
    case kStr:
      return a.is_literal() || a.kind == Value::kIri ? StringValue(LexicalForm(a, arena)) : Value();
    case kLang:
      return a.is_literal() ? StringValue(a.language()) : Value();
    case kLangDir:
      return a.is_literal() ? StringValue(a.direction()) : Value();
    case kHasLang:
      return BooleanValue(!a.language().empty());
    case kHasLangDir:
      return BooleanValue(!a.direction().empty());
    case kDatatype:
      return Datatype(a);
    case kIri:
      return MakeIri(a, base, arena);
    case kStrDt:
      return MakeTypedLiteral(a, b, arena);
    case kStrLang:
    case kStrLangDir:
      return MakeLanguageString(arguments, arena);
    case kTriple:
      return MakeTripleTerm(arguments, arena);
    default:
      return PartOfTripleTerm(function, a, arena);
  }
}

Value CallOnNumberOrTime(Function function, const Value& argument, Arena& arena) {
  if (function <= kFloor) {
    return argument.kind == Value::kNumber ? CallOnNumber(function, argument.number) : Value();
  }
  if (!argument.is_time() ||
      (argument.kind == Value::kDate && function >= kHours && function <= kSeconds)) {
    return {};
  }
  const xsd::CalendarFields fields = xsd::FieldsOf(argument.time);
  switch (function) {
    case kYear:
      return IntegerValue(fields.year);
    case kMonth:
      return IntegerValue(fields.month);
    case kDay:
      return IntegerValue(fields.day);
    case kHours:
      return IntegerValue(fields.hour);
    case kMinutes:
      return IntegerValue(fields.minute);
    case kSeconds:
      return NumberValue(Calculate(
          Number::Integer(fields.second), '+',
          {argument.time.fraction, 0, xsd::DateTime::kFractionPlaces, NumberType::kDecimal}));
    case kTimezone:
      return Timezone(argument.time, arena);
    default:
      return StringValue(arena.Copy(xsd::FormatZone(argument.time)));
  }
}

void CheckComputedSize(size_t bytes) {
  if (bytes <= kMaxComputedBytes) return;
  throw QueryOutOfMemory("a string that the query computes exceeds the limit of " +
                         FormatSize(kMaxComputedBytes));
}

}  // namespace ingot::sparql
