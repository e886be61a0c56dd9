#pragma once

// The JSON tree that the JSON-LD reader works on, and its serializations.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/syntax/common/diagnostic.h"

namespace ingot::jsonld {

// A node of a JSON tree. A JsonStore owns all nodes, so freeing a deep tree needs no recursion.
struct Json {
  enum class Type : uint8_t { kNull, kBoolean, kNumber, kString, kArray, kObject };

  Type type = Type::kNull;
  bool streamed = false;        // Set for an array that is read with JsonDocument::NextElement.
  std::string_view key;         // Set if this is a member of an object.
  std::string_view text;        // An unescaped string, or the source text of another scalar.
  const Json* first = nullptr;  // The first element or member.
  const Json* next = nullptr;
  TextPosition position;

  bool is_null() const { return type == Type::kNull; }
  bool is_boolean() const { return type == Type::kBoolean; }
  bool is_string() const { return type == Type::kString; }
  bool is_array() const { return type == Type::kArray; }
  bool is_object() const { return type == Type::kObject; }
  bool is_scalar() const { return !is_null() && !is_array() && !is_object(); }
  bool is_true() const { return is_boolean() && text == "true"; }
  bool Is(std::string_view string) const { return is_string() && text == string; }

  // Returns the object's member with this name, or null.
  const Json* Find(std::string_view name) const;
};

// A range of sibling values.
class JsonRange {
 public:
  struct Iterator {
    const Json* at;
    const Json& operator*() const { return *at; }
    void operator++() { at = at->next; }
    bool operator==(const Iterator&) const = default;
  };

  JsonRange(const Json* begin, const Json* end) : begin_(begin), end_(end) {}
  Iterator begin() const { return {begin_}; }
  Iterator end() const { return {end_}; }

 private:
  const Json* begin_;
  const Json* end_;
};

inline JsonRange Children(const Json& json) { return {json.first, nullptr}; }
// Returns the elements of an array. Any other value is treated as an array of one element.
inline JsonRange AsArray(const Json& json) {
  return json.is_array() ? Children(json) : JsonRange(&json, json.next);
}

// Serializes `json` according to RFC 8785, which gives the lexical form of rdf:JSON. Throws
// InvalidInputError for a number that overflows a double.
std::string CanonicalJson(const Json& json);
// Returns the size of CanonicalJson(json) without storing the text.
uint64_t CanonicalJsonBytes(const Json& json);
// Serializes `json` without white space, and preserves the order of keys and the text of numbers.
std::string CompactJson(const Json& json);
// Like CompactJson, but stops soon after kMaxSkippedBytes. It is meant for error messages.
std::string JsonExcerpt(const Json& json);

// These return the lexical forms that JSON-LD gives a number. IntegerForm returns an empty string
// if the number is not an integer.
std::string IntegerForm(std::string_view number);
std::string DoubleForm(std::string_view number);

}  // namespace ingot::jsonld
