#pragma once

// A fast in-memory sort for distinct strings without zero bytes.

#include <cstdint>
#include <span>
#include <string_view>

#include "base/bytes.h"
#include "sortmerge/sort_keys.h"

namespace ingot {

inline constexpr int kStringNumberBits = 24;
inline constexpr uint32_t kStringNumberMask = (1U << kStringNumberBits) - 1;

// A view of numbered strings in one buffer. An entry consists of the string's length and number,
// 32 bits each, followed by its bytes. Offsets are in units of kAlign.
struct StringEntries {
  static constexpr size_t kAlign = 4;
  static constexpr size_t kHeaderBytes = 8;
  // This many bytes after the last entry must be readable.
  static constexpr size_t kPadding = 64;

  static std::string_view TextOf(const char* entry) {
    return {entry + kHeaderBytes, LoadAs<uint32_t>(entry)};
  }
  static uint32_t NumberOf(const char* entry) { return LoadAs<uint32_t>(entry + 4); }

  // Uses only the low kStringNumberBits of `number`.
  const char* Entry(uint64_t number) const {
    return bytes + size_t{offsets[number & kStringNumberMask]} * kAlign;
  }

  const char* bytes;
  const uint32_t* offsets;  // Indexed by string number.
};

// Sorts `keys` by the strings whose numbers are in their low kStringNumberBits, and overwrites
// their other bits. Requires: the strings are distinct and contain no zero byte.
void SortStrings(std::span<uint64_t> keys, const StringEntries& entries, const KeySorter& sorter);

}  // namespace ingot
