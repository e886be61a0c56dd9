#pragma once

// The values of SPARQL expressions: conversion from and to terms, comparison, and sort keys.

#include <compare>
#include <optional>
#include <string>
#include <string_view>

#include "base/arena.h"
#include "format/image/index_order.h"
#include "format/rdf/xsd/date_time.h"
#include "tools/query/value/number.h"

namespace ingot::sparql {

// The string views point into a term, or into the Arena that was used to compute the value.
struct Value {
  // The kinds are in the order of ORDER BY.
  enum Kind : uint8_t {
    kError,  // Also the value of an unbound variable.
    kBlankNode,
    kIri,
    kNumber,
    kBoolean,
    kDateTime,
    kDate,
    kString,
    kLanguageString,
    kOtherLiteral,  // A literal that is ill-typed or has an unknown datatype.
    kTripleTerm,
  };

  Kind kind = kError;
  bool boolean = false;
  Id id = 0;  // The term's id in the image, or 0 if that is unknown.
  // The lexical form, IRI, blank node label or entire triple term. Empty for a computed number.
  std::string_view text;
  // The datatype as a term, or the language tag with any "--" and direction. Empty for xsd:string.
  std::string_view tag;
  xsd::DateTime time;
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
// BooleanValue and NumberValue return an error value for nullopt.
Value BooleanValue(std::optional<bool> boolean);
Value NumberValue(const std::optional<Number>& number);
inline Value IntegerValue(int64_t integer) { return NumberValue(Number::Integer(integer)); }
inline Value StringValue(std::string_view text, std::string_view language = {}) {
  return {.kind = language.empty() ? Value::kString : Value::kLanguageString,
          .text = text,
          .tag = language};
}

// Serializes `value` as a term. Requires: `value` is not an error.
void AppendTerm(std::string& out, const Value& value);
std::string TermOf(const Value& value);
// Returns Value::text, or the canonical form of a computed number.
std::string_view LexicalForm(const Value& value, Arena& arena);

// EffectiveBoolean, AreEqual and CompareValues return nullopt for a SPARQL type error.
std::optional<bool> EffectiveBoolean(const Value& value);
std::optional<bool> AreEqual(const Value& a, const Value& b, Arena& arena);
// Implements <, <=, > and >=. The result is unordered for NaN.
std::optional<std::partial_ordering> CompareValues(const Value& a, const Value& b);

// Appends a key whose byte order is that of ORDER BY. No key is a prefix of another.
void AppendSortKey(std::string& key, const Value& value, Arena& arena);

}  // namespace ingot::sparql
