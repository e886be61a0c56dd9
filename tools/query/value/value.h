#pragma once

// Terms as expressions see them, and how they compare.

#include <compare>
#include <optional>
#include <string>
#include <string_view>

#include "base/arena.h"
#include "format/image/index_order.h"
#include "tools/query/value/date_time.h"
#include "tools/query/value/number.h"

namespace ingot::sparql {

// Its texts are views: of a term, or of an Arena that its maker was given.
struct Value {
  // In the order of ORDER BY.
  enum Kind : uint8_t {
    kError,  // Also an unbound variable.
    kBlankNode,
    kIri,
    kNumber,
    kBoolean,
    kDateTime,
    kDate,
    kString,
    kLanguageString,
    kOtherLiteral,  // Of an unknown datatype, or ill-typed.
    kTripleTerm,
  };

  Kind kind = kError;
  bool boolean = false;
  Id id = 0;  // In the image, if that is known.
  // The lexical form, IRI or label, or the whole triple term. Empty for a computed number.
  std::string_view text;
  // The datatype as a term, or the language with any "--" and direction. Empty for xsd:string.
  std::string_view tag;
  DateTime time;
  Number number;

  bool is_error() const { return kind == kError; }
  bool is_literal() const { return kind >= kNumber && kind <= kOtherLiteral; }
  bool is_string() const { return kind == kString || kind == kLanguageString; }
  bool is_time() const { return kind == kDateTime || kind == kDate; }
  std::string_view language() const {
    return kind == kLanguageString ? tag.substr(0, tag.find("--")) : std::string_view();
  }
  std::string_view direction() const {
    return kind == kLanguageString && language() != tag ? tag.substr(tag.size() - 3)
                                                        : std::string_view();
  }
};

Value ValueOfTerm(std::string_view term, Arena& arena);
Value TypedValue(std::string_view text, std::string_view datatype);
// These two give an error for an empty argument.
Value BooleanValue(std::optional<bool> boolean);
Value NumberValue(const std::optional<Number>& number);
inline Value IntegerValue(int64_t integer) { return NumberValue(Number::Integer(integer)); }
inline Value StringValue(std::string_view text, std::string_view language = {}) {
  return {.kind = language.empty() ? Value::kString : Value::kLanguageString,
          .text = text,
          .tag = language};
}

// Requires: no error.
void AppendTerm(std::string& out, const Value& value);
std::string TermOf(const Value& value);
// Value::text, also for a computed number.
std::string_view LexicalForm(const Value& value, Arena& arena);

// In these three, empty stands for an error.
std::optional<bool> EffectiveBoolean(const Value& value);
std::optional<bool> AreEqual(const Value& a, const Value& b, Arena& arena);
// For < and its like. Unordered for NaN.
std::optional<std::partial_ordering> CompareValues(const Value& a, const Value& b);

// Bytes that sort as ORDER BY does. No key is the start of another.
void AppendSortKey(std::string& key, const Value& value, Arena& arena);

}  // namespace ingot::sparql
