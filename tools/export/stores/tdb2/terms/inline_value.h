#pragma once

// What the encoders of values share. Jena never looks for a value in the node table if it fits in
// an id, so they must agree with Jena on every lexical form, even where Jena loses information.

#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>

namespace ingot::tdb2 {

struct InlineValue {
  uint64_t id = 0;       // Its highest bit is set.
  bool changed = false;  // Whether Jena returns another lexical form or datatype than the term's.
};

struct TypedLiteral {
  std::string_view term;  // For error messages.
  std::string_view lexical_form;
  std::string_view trimmed;  // The lexical form without the white space around it.
};

// Parses the integer that `text` starts with, if there is one and a Java int can hold it.
inline std::optional<int32_t> ParseInt32(std::string_view text) {
  int32_t value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc()) return {};
  return value;
}

// Returns the lowest `bits` bits of `value`, in two's complement.
constexpr uint64_t LowBits(int64_t value, int bits) {
  return static_cast<uint64_t>(value) & ((uint64_t{1} << bits) - 1);
}

// `type` is Jena's number for the datatype. Requires: `value` has at most 56 bits.
constexpr uint64_t InlineId(uint64_t type, uint64_t value) { return (0x80 + type) << 56 | value; }

}  // namespace ingot::tdb2
