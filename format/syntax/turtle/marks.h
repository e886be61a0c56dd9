#pragma once

// One vector pass over a text marks where each kind of token can't simply go on. The parser then
// jumps from mark to mark, and never looks at the bytes between them.

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "format/rdf/characters.h"

namespace ingot::turtle {

static_assert(std::endian::native == std::endian::little);

inline uint64_t LoadWord(const void* bytes) {
  uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// An odd byte is one that is not valid UTF-8, or starts U+FFFE or U+FFFF, which literals escape.
enum Stop : uint8_t {
  kIriStop,     // Forbidden in an IRI, or odd.
  kStringStop,  // A double quote, a backslash, an ASCII control character, or odd.
  kNameStop,    // Anything but an ASCII letter or digit, '_' and '-'.
  kSpaceStop,   // Anything but a space, tab, CR and LF.
  kStopKinds
};

// N-Triples has few names and little space, so it does without the last two kinds.
enum class Marking : uint8_t { kDelimiters, kAll };

constexpr bool IsPlainNameByte(char c) { return IsAsciiAlphanumeric(c) || c == '_' || c == '-'; }

// Finds the stops of one kind. Every place from the end of the text on is one.
class Stops {
 public:
  explicit Stops(const uint8_t* bits = nullptr) : bits_(bits) {}

  // The first at or after `at`. Requires: `at` is at most 64 past the end of the text.
  size_t Next(size_t at) const {
    const uint64_t near = LoadWord(bits_ + at / 8) >> (at % 8);
    if (near != 0) [[likely]]
      return at + __builtin_ctzll(near);
    for (size_t byte = at / 8 + 8;; byte += 8) {
      if (const uint64_t far = LoadWord(bits_ + byte)) return byte * 8 + __builtin_ctzll(far);
    }
  }

  // The same, for tokens that are about as often longer than one word of bits as not. Looks at two
  // words without a branch between them.
  size_t NextFar(size_t at) const {
    const uint64_t near = LoadWord(bits_ + at / 8) >> (at % 8);
    const uint64_t far = LoadWord(bits_ + at / 8 + 8);
    if ((near | far) == 0) [[unlikely]]
      return Next(at);
    constexpr uint64_t kTop = uint64_t{1} << 63;
    const uint64_t if_far = -uint64_t{near == 0};
    const size_t beyond = 1 - at % 8 + __builtin_ctzll(far | kTop);
    return at + __builtin_ctzll(near | kTop) + (beyond & if_far);
  }

  // Next(at) - at, but at most kNearBytes.
  static constexpr size_t kNearBytes = 56;
  size_t NearDistance(size_t at) const {
    return __builtin_ctzll(LoadWord(bits_ + at / 8) >> (at % 8) | uint64_t{1} << kNearBytes);
  }

  bool Has(size_t at) const { return (bits_[at / 8] >> (at % 8) & 1) != 0; }

 private:
  const uint8_t* bits_;
};

inline constexpr size_t kBlockBytes = 64;

// Where a kernel writes. Each array is indexed from the start of the text.
struct MarkArrays {
  Marking marking;
  std::array<uint8_t*, kStopKinds> stops;  // A bit for each byte.
  uint64_t* lines_before;                  // For each block, and one more.
};

// Marks `count` blocks at `bytes`, of which the first is block number `first`, but leaves out odd
// bytes: for each, it adds to `suspects` a block that is at most three bytes away.
// Requires: the three bytes before `bytes` are readable.
using MarkKernel = void(const char* bytes, size_t first, size_t count, const MarkArrays& out,
                        std::vector<size_t>& suspects);
MarkKernel MarkBlocks;
MarkKernel MarkBlocksPlainly;

class Marks {
 public:
  // `text` must stay in place for as long as this is used.
  void Mark(std::string_view text, Marking marking, MarkKernel* kernel = MarkBlocks);

  Stops stops(Stop kind) const { return Stops(arrays_.stops[kind]); }
  // Each of LF, CR and CRLF ends one line, at its first byte.
  uint64_t LineEndsBefore(size_t at) const;

  // Gives back the memory that a very long text took.
  void Shrink();

 private:
  void MarkCopyOfBlock(size_t block, MarkKernel* kernel);
  void MarkOddBytes(size_t block);

  std::string_view text_;
  std::vector<uint64_t> storage_;
  MarkArrays arrays_{};
  std::vector<size_t> suspects_;
};

}  // namespace ingot::turtle
