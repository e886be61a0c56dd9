#pragma once

// Encodes and decodes numbers and strings. Fixed-width numbers are little-endian, and varints are
// LEB128.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "base/error.h"

// Compiles a function for x86-64-v3 and for the baseline. The processor selects one at run time.
#if defined(__x86_64__) && !defined(__clang__) && __GNUC__ >= 12
#define INGOT_KERNEL __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define INGOT_KERNEL
#endif

namespace ingot {

static_assert(std::endian::native == std::endian::little);

inline constexpr size_t kMaxVarintBytes = 10;

template <class T>
T LoadAs(const char* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void StoreAs(char* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

// Other programs' formats may require this byte order.
template <class T>
void StoreBigEndian(char* to, T value) {
  const uint64_t swapped = __builtin_bswap64(static_cast<uint64_t>(value));
  std::memcpy(to, reinterpret_cast<const char*>(&swapped) + 8 - sizeof value, sizeof value);
}

template <class T>
void AppendBigEndian(std::string& to, T value) {
  to.resize(to.size() + sizeof value);
  StoreBigEndian(&to[to.size() - sizeof value], value);
}

inline char* PutVarint(char* to, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *to++ = static_cast<char>(value | 0x80);
  *to++ = static_cast<char>(value);
  return to;
}

inline void AppendVarint(std::string& to, uint64_t value) {
  char bytes[kMaxVarintBytes];
  const auto size = static_cast<size_t>(PutVarint(bytes, value) - bytes);
  to.append(bytes, std::min(size, kMaxVarintBytes));  // GCC 14 warns without the explicit bound.
}

template <class T>
void AppendFixed(std::string& to, T value) {
  to.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// Appends the length of `text` as a varint, and then its bytes.
inline void AppendText(std::string& to, std::string_view text) {
  AppendVarint(to, text.size());
  to.append(text);
}

// Returns the length of the longest common prefix. Requires: the first `known` bytes are equal.
inline size_t SharedPrefix(std::string_view a, std::string_view b, size_t known = 0) {
  const size_t limit = std::min(a.size(), b.size());
  for (; known + 8 <= limit; known += 8) {
    const uint64_t difference = LoadAs<uint64_t>(&a[known]) ^ LoadAs<uint64_t>(&b[known]);
    if (difference != 0) return known + static_cast<size_t>(std::countr_zero(difference)) / 8;
  }
  while (known < limit && a[known] == b[known]) ++known;
  return known;
}

// Decodes consecutive values from a buffer. Throws DecodeError instead of reading past its end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes = {}) : rest_(bytes) {}

  std::string_view rest() const { return rest_; }

  std::string_view Bytes(uint64_t size) {
    Require(size <= rest_.size());
    const std::string_view taken(rest_.data(), size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <class T>
  T Fixed() {
    return LoadAs<T>(Bytes(sizeof(T)).data());
  }

  uint64_t Varint() {
    uint64_t value = Fixed<uint8_t>();
    if (value < 0x80) [[likely]]
      return value;
    value &= 0x7f;
    for (int shift = 7;; shift += 7) {
      const uint64_t byte = Fixed<uint8_t>();
      Require(shift < 64);
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  std::string_view Text() { return Bytes(Varint()); }

  static void Require(bool well_formed) {
    if (!well_formed) [[unlikely]]
      Fail();
  }

 private:
  [[noreturn, gnu::cold, gnu::noinline]] static void Fail() {
    throw DecodeError("its content is malformed");
  }

  std::string_view rest_;
};

}  // namespace ingot
