#include "tools/query/value/value.h"

#include <cmath>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"

namespace ingot::sparql {
namespace {

void AppendTextKey(std::string& key, std::string_view text) {
  // UTF-8 has no byte 0xFF, so adding one frees the zero byte to be the terminator.
  for (const char c : text) key += static_cast<char>(c + 1);
  key += '\0';
}

void AppendIntegerKey(std::string& key, int64_t integer) {
  const uint64_t biased = static_cast<uint64_t>(integer) ^ (uint64_t{1} << 63);
  for (int shift = 56; shift >= 0; shift -= 8) key += static_cast<char>(biased >> shift);
}

std::optional<bool> AreEqualTripleTerms(std::string_view a, std::string_view b, Arena& arena) {
  while (KindOf(a) == TermKind::kTripleTerm && KindOf(b) == TermKind::kTripleTerm) {
    const Statement x = SplitTripleTerm(a);
    const Statement y = SplitTripleTerm(b);
    if (x.subject != y.subject || x.predicate != y.predicate) return false;
    a = x.object;
    b = y.object;
  }
  return AreEqual(ValueOfTerm(a, arena), ValueOfTerm(b, arena), arena);
}

}  // namespace

Value ValueOfTerm(std::string_view term, Arena& arena) {
  switch (KindOf(term)) {
    case TermKind::kIri:
      return {.kind = Value::kIri, .text = IriOf(term)};
    case TermKind::kBlankNode:
      return {.kind = Value::kBlankNode, .text = term.substr(2)};
    case TermKind::kTripleTerm:
      return {.kind = Value::kTripleTerm, .text = term};
    case TermKind::kLiteral:
      break;
  }
  const LiteralParts parts = SplitLiteral(term);
  const std::string_view text = parts.escaped.find('\\') == std::string_view::npos
                                    ? parts.escaped
                                    : arena.Copy(Unescape(parts.escaped));
  if (!parts.datatype.empty()) return TypedValue(text, parts.datatype);
  return StringValue(text, parts.language.empty() ? "" : term.substr(parts.escaped.size() + 3));
}

Value TypedValue(std::string_view text, std::string_view datatype) {
  if (datatype == xsd::kString) return StringValue(text);
  Value value{.kind = Value::kOtherLiteral, .text = text, .tag = datatype};
  const std::string_view type_name = xsd::LocalName(datatype);
  if (const auto* type = xsd::FindDateTimeDatatype(type_name)) {
    if (!type->has_full_date()) return value;
    const auto [status, time] = xsd::ParseDateTime(text, *type);
    if (status == xsd::DateTimeStatus::kValid) {
      value.kind = type->has_time ? Value::kDateTime : Value::kDate;
      value.time = time;
    }
  } else if (datatype == xsd::kBoolean) {
    value.boolean = text == "true" || text == "1";
    if (value.boolean || text == "false" || text == "0") value.kind = Value::kBoolean;
  } else if (const std::optional<Number> number = ParseNumericLiteral(text, type_name)) {
    value.kind = Value::kNumber;
    value.number = *number;
  }
  return value;
}

Value BooleanValue(std::optional<bool> boolean) {
  if (!boolean) return {};
  return {Value::kBoolean, *boolean, 0, *boolean ? "true" : "false", xsd::kBoolean};
}

Value NumberValue(const std::optional<Number>& number) {
  if (!number) return {};
  return {.kind = Value::kNumber, .tag = DatatypeOf(number->type), .number = *number};
}

void AppendTerm(std::string& out, const Value& value) {
  if (value.kind == Value::kIri) {
    AppendIri(out, value.text);
  } else if (value.kind == Value::kBlankNode) {
    out.append("_:").append(value.text);
  } else if (value.kind == Value::kTripleTerm) {
    out += value.text;
  } else if (value.kind == Value::kNumber && value.text.empty()) {
    AppendTypedLiteral(out, FormatNumber(value.number), value.tag);
  } else {
    AppendLiteral(out, value.text);
    if (!value.tag.empty()) out.append(value.is_string() ? "@" : "^^").append(value.tag);
  }
}

std::string TermOf(const Value& value) {
  std::string term;
  AppendTerm(term, value);
  return term;
}

std::string_view LexicalForm(const Value& value, Arena& arena) {
  const bool computed = value.kind == Value::kNumber && value.text.empty();
  return computed ? arena.Copy(FormatNumber(value.number)) : value.text;
}

std::optional<bool> EffectiveBoolean(const Value& value) {
  if (value.kind == Value::kBoolean) return value.boolean;
  if (value.is_string()) return !value.text.empty();
  if (value.kind == Value::kNumber) {
    const Number& number = value.number;
    if (number.exact()) return number.oversized || number.digits != 0;
    return number.real != 0 && !std::isnan(number.real);
  }
  if (value.kind == Value::kOtherLiteral &&
      (value.tag == xsd::kBoolean || IsNumericDatatype(value.tag))) {
    return false;
  }
  return std::nullopt;
}

std::optional<bool> AreEqual(const Value& a, const Value& b, Arena& arena) {
  if (a.is_error() || b.is_error()) return std::nullopt;
  if (a.kind == b.kind && a.kind >= Value::kNumber && a.kind <= Value::kDate) {
    const auto order = CompareValues(a, b);
    return order ? std::optional(std::is_eq(*order)) : std::nullopt;
  }
  if (a.kind == b.kind && a.kind == Value::kTripleTerm) {
    return AreEqualTripleTerms(a.text, b.text, arena);
  }
  if (a.kind == b.kind && a.text == b.text && a.tag == b.tag) return true;
  // A literal whose value is unknown might equal any other literal without a language tag.
  const auto might_be = [](const Value& unknown, const Value& other) {
    return unknown.kind == Value::kOtherLiteral && other.is_literal() &&
           other.kind != Value::kLanguageString;
  };
  return might_be(a, b) || might_be(b, a) ? std::nullopt : std::optional(false);
}

std::optional<std::partial_ordering> CompareValues(const Value& a, const Value& b) {
  if (a.kind != b.kind) return std::nullopt;
  if (a.kind == Value::kString) return a.text <=> b.text;
  if (a.kind == Value::kBoolean) return a.boolean <=> b.boolean;
  if (a.is_time()) {
    const std::partial_ordering order = xsd::CompareDateTimes(a.time, b.time);
    return order == std::partial_ordering::unordered ? std::nullopt : std::optional(order);
  }
  if (a.kind != Value::kNumber) return std::nullopt;
  if (a.number.exact() && b.number.exact() && (a.number.oversized || b.number.oversized)) {
    std::string x;
    std::string y;
    AppendNumberKey(x, a.number, a.text);
    AppendNumberKey(y, b.number, b.text);
    return x <=> y;
  }
  return CompareNumbers(a.number, b.number);
}

void AppendSortKey(std::string& key, const Value& value, Arena& arena) {
  key += static_cast<char>(value.kind);
  if (value.kind == Value::kNumber) {
    AppendNumberKey(key, value.number, value.text);
  } else if (value.kind == Value::kBoolean) {
    key += value.boolean ? '1' : '0';
  } else if (value.is_time()) {
    AppendIntegerKey(key, value.time.instant());
    AppendIntegerKey(key, value.time.fraction);
  } else if (value.kind == Value::kTripleTerm) {
    for (std::string_view term = value.text;;) {
      const Statement parts = SplitTripleTerm(term);
      AppendSortKey(key, ValueOfTerm(parts.subject, arena), arena);
      AppendTextKey(key, IriOf(parts.predicate));
      term = parts.object;
      if (KindOf(term) != TermKind::kTripleTerm) {
        return AppendSortKey(key, ValueOfTerm(term, arena), arena);
      }
      key += static_cast<char>(Value::kTripleTerm);
    }
  } else if (!value.is_error()) {
    AppendTextKey(key, value.text);
    if (!value.tag.empty()) AppendTextKey(key, value.tag);
  }
}

}  // namespace ingot::sparql
