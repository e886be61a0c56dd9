#pragma once

// Serializes values for the journal and the manifest. A number, boolean or enumeration is a varint.
// A string, vector or map is its size followed by its elements, and an optional has size 0 or 1.
// A struct is the sequence of members that it lists in
//
//   static auto Fields(auto& self) { return std::tie(self.first, self.second); }
//
// A `Layout` other than OwnFields can list a struct's members instead.

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

#include "base/bytes.h"

namespace ingot {

struct OwnFields {
  template <class T>
  static auto Fields(T& value) -> decltype(std::remove_const_t<T>::Fields(value)) {
    return std::remove_const_t<T>::Fields(value);
  }
};

template <class Layout = OwnFields, class T>
void AppendRecord(std::string& to, const T& value) {
  if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
    AppendVarint(to, static_cast<uint64_t>(value));
  } else if constexpr (std::is_same_v<T, std::string>) {
    AppendText(to, value);
  } else if constexpr (requires { Layout::Fields(value); }) {
    std::apply([&](const auto&... field) { (AppendRecord<Layout>(to, field), ...); },
               Layout::Fields(value));
  } else if constexpr (requires { value.second; }) {
    AppendRecord<Layout>(to, value.first);
    AppendRecord<Layout>(to, value.second);
  } else if constexpr (requires { value.has_value(); }) {
    AppendVarint(to, value.has_value());
    if (value) AppendRecord<Layout>(to, *value);
  } else {
    AppendVarint(to, value.size());
    for (const auto& element : value) AppendRecord<Layout>(to, element);
  }
}

template <class Layout = OwnFields, class T>
void ReadRecord(ByteReader& from, T& value) {
  if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
    value = static_cast<T>(from.Varint());
  } else if constexpr (std::is_same_v<T, std::string>) {
    value = from.Text();
  } else if constexpr (requires { Layout::Fields(value); }) {
    std::apply([&](auto&... field) { (ReadRecord<Layout>(from, field), ...); },
               Layout::Fields(value));
  } else if constexpr (requires { value.second; }) {
    ReadRecord<Layout>(from, value.first);
    ReadRecord<Layout>(from, value.second);
  } else if constexpr (requires { value.has_value(); }) {
    if (from.Varint() != 0) ReadRecord<Layout>(from, value.emplace());
  } else if constexpr (requires { typename T::mapped_type; }) {
    for (uint64_t left = from.Varint(); left > 0; --left) {
      typename T::key_type key{};
      ReadRecord<Layout>(from, key);
      ReadRecord<Layout>(from, value[key]);
    }
  } else {
    for (uint64_t left = from.Varint(); left > 0; --left)
      ReadRecord<Layout>(from, value.emplace_back());
  }
}

template <class T>
std::string ToRecord(const T& value) {
  std::string bytes;
  AppendRecord(bytes, value);
  return bytes;
}

// Throws DecodeError.
template <class T, class Layout = OwnFields>
T FromRecord(std::string_view bytes) {
  ByteReader reader(bytes);
  T value{};
  ReadRecord<Layout>(reader, value);
  ByteReader::Require(reader.rest().empty());
  return value;
}

}  // namespace ingot
