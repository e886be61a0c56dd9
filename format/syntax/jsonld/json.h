#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "format/syntax/batch.h"

namespace ingot::jsonld {

// A value in a tree of JSON. It owns nothing, so a tree of any depth is freed at once.
struct Json {
  enum class Type : uint8_t { kNull, kBoolean, kNumber, kString, kArray, kObject };

  Type type = Type::kNull;
  bool streamed = false;  // An array whose elements come from JsonDocument::NextElement.
  std::string_view key;   // In the object that holds it.
  std::string_view text;  // A string without its escapes, or any other scalar as it is written.
  const Json* first = nullptr;  // Of its elements or members.
  const Json* next = nullptr;
  Position position;

  bool is_null() const { return type == Type::kNull; }
  bool is_boolean() const { return type == Type::kBoolean; }
  bool is_string() const { return type == Type::kString; }
  bool is_array() const { return type == Type::kArray; }
  bool is_object() const { return type == Type::kObject; }
  bool is_scalar() const { return !is_null() && !is_array() && !is_object(); }
  bool is_true() const { return is_boolean() && text == "true"; }
  bool Is(std::string_view string) const { return is_string() && text == string; }

  // The member of an object, or null.
  const Json* Find(std::string_view name) const;
};

// Values that follow each other.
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
// The elements of an array. Any other value stands for an array of itself.
inline JsonRange AsArray(const Json& json) {
  return json.is_array() ? Children(json) : JsonRange(&json, json.next);
}

// As RFC 8785 spells it, which is the lexical form of rdf:JSON. Throws BadInput for a number that
// no double holds.
std::string CanonicalJson(const Json& json);
// The size of that text, which is not held meanwhile.
uint64_t CanonicalJsonBytes(const Json& json);
// Without white space, but otherwise as it is written.
std::string CompactJson(const Json& json);
// Like CompactJson, but cut off somewhere after kMaxSkippedBytes. For messages.
std::string JsonExcerpt(const Json& json);

// The lexical forms that JSON-LD gives a number. The first is empty unless it is an integer.
std::string IntegerForm(std::string_view number);
std::string DoubleForm(std::string_view number);

}  // namespace ingot::jsonld
