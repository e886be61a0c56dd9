// The constructor functions of XML Schema, such as xsd:integer("12") (builtins.h).

#include <cmath>

#include "format/rdf/vocabulary.h"
#include "tools/query/value/builtins.h"

namespace ingot::sparql {
namespace {

std::string_view Trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text = text.substr(0, text.find_last_not_of(kSpace) + 1);
  return text.empty() ? text : text.substr(text.find_first_not_of(kSpace));
}

// Formats a number as XPath does: without ".0", and without an exponent from 1e-6 up to 1e6.
std::string FormatAsXPath(const Number& number) {
  const double size = std::fabs(number.real);
  if (!number.exact() && size == 0) return std::signbit(number.real) ? "-0" : "0";
  if (!number.exact() && !(size >= 1e-6 && size < 1e6)) return FormatNumber(number);
  std::string text = FormatNumber(*Convert(number, NumberType::kDecimal));
  if (text.ends_with(".0")) text.resize(text.size() - 2);
  return text;
}

Value ToString(const Value& value, Arena& arena) {
  if (value.kind == Value::kBoolean) return StringValue(BooleanValue(value.boolean).text);
  if (value.kind == Value::kNumber && !value.number.oversized) {
    return StringValue(arena.Copy(FormatAsXPath(value.number)));
  }
  return value.is_literal() || value.kind == Value::kIri ? StringValue(value.text) : Value();
}

Value ToTime(Value value, std::string_view datatype, Arena& arena) {
  if (!value.is_time()) return {};
  return TypedValue(arena.Copy(xsd::FormatDateTime(value.time, datatype == xsd::kDateTime)),
                    datatype);
}

Value ToNumber(const Value& value, std::string_view datatype, Arena& arena) {
  if (value.kind != Value::kNumber && value.kind != Value::kBoolean) return {};
  if (value.number.oversized && value.tag == datatype) return value;
  const NumberType type = datatype == xsd::kDouble    ? NumberType::kDouble
                          : datatype == xsd::kFloat   ? NumberType::kFloat
                          : datatype == xsd::kDecimal ? NumberType::kDecimal
                                                      : NumberType::kInteger;
  const Value converted = NumberValue(Convert(
      value.kind == Value::kNumber ? value.number : Number::Integer(value.boolean ? 1 : 0), type));
  if (converted.is_error() || converted.tag == datatype) return converted;
  const Value derived = TypedValue(LexicalForm(converted, arena), datatype);
  return derived.kind == Value::kNumber ? derived : Value();
}

}  // namespace

bool IsCast(std::string_view datatype) {
  return IsNumericDatatype(datatype) || datatype == xsd::kString || datatype == xsd::kBoolean ||
         datatype == xsd::kDateTime || datatype == xsd::kDate;
}

Value Cast(const Value& value, std::string_view datatype, Arena& arena) {
  if (datatype == xsd::kString) return ToString(value, arena);
  const Value from =
      value.kind == Value::kString ? TypedValue(Trimmed(value.text), datatype) : value;
  if (datatype == xsd::kDateTime || datatype == xsd::kDate) return ToTime(from, datatype, arena);
  if (datatype != xsd::kBoolean) return ToNumber(from, datatype, arena);
  const bool castable = from.kind == Value::kNumber || from.kind == Value::kBoolean;
  return castable ? BooleanValue(EffectiveBoolean(from)) : Value();
}

}  // namespace ingot::sparql
