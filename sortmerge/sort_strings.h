#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/bytes.h"
#include "sortmerge/sort_keys.h"

namespace ingot {

inline constexpr int kStringNumberBits = 24;
inline constexpr uint32_t kStringNumberMask = (1U << kStringNumberBits) - 1;

// Numbered strings in memory. An entry is a string's length and number, 32 bits each, then its
// bytes. Its place is its offset over kAlign.
struct StringEntries {
  static constexpr size_t kAlign = 4;
  static constexpr size_t kHeaderBytes = 8;
  // This many bytes after the last entry may be read.
  static constexpr size_t kPadding = 64;

  static std::string_view TextOf(const char* entry) {
    return {entry + kHeaderBytes, LoadAs<uint32_t>(entry)};
  }
  static uint32_t NumberOf(const char* entry) { return LoadAs<uint32_t>(entry + 4); }

  // Only the low kStringNumberBits of `number` count.
  const char* Entry(uint64_t number) const {
    return bytes + size_t{places[number & kStringNumberMask]} * kAlign;
  }

  const char* bytes;
  const uint32_t* places;  // By number.
};

// Orders `keys` by the strings whose numbers are in their low kStringNumberBits, and overwrites
// their other bits. Requires: the strings are distinct and hold no zero byte.
void SortStrings(std::span<uint64_t> keys, const StringEntries& entries, const KeySorter& sorter);

}  // namespace ingot
