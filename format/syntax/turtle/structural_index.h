#pragma once

// A structural index, as in simdjson. One SIMD pass over the text builds a bitmap for each kind of
// token. A set bit, called a stop, is a byte that ends such a token or needs special handling. The
// parser then jumps from stop to stop without examining the bytes in between.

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

// A byte is irregular if it is invalid UTF-8, or the first byte of U+FFFE or U+FFFF, which must be
// escaped in a stored literal.
enum StopKind : uint8_t {
  kIriStop,     // A byte that is forbidden in an IRI, or irregular.
  kStringStop,  // A double quote, backslash, ASCII control or irregular byte.
  kNameStop,    // Any byte except an ASCII letter or digit, '_' and '-'.
  kSpaceStop,   // Any byte except a space, tab, CR and LF.
  kStopKinds
};

// kDelimiters omits kNameStop and kSpaceStop, because N-Triples has few names and little space.
enum class IndexLevel : uint8_t { kDelimiters, kAll };

constexpr bool IsPlainNameByte(char c) { return IsAsciiAlphanumeric(c) || c == '_' || c == '-'; }

// A view of the stops of one kind. Every position at or after the end of the text is a stop.
class StopBitmap {
 public:
  explicit StopBitmap(const uint8_t* bits = nullptr) : bits_(bits) {}

  // Returns the first stop at or after `at`. Requires: `at` is at most 64 past the end of the text.
  size_t Next(size_t at) const {
    const uint64_t near = LoadWord(bits_ + at / 8) >> (at % 8);
    if (near != 0) [[likely]]
      return at + __builtin_ctzll(near);
    for (size_t byte = at / 8 + 8;; byte += 8) {
      if (const uint64_t far = LoadWord(bits_ + byte)) return byte * 8 + __builtin_ctzll(far);
    }
  }

  // Like Next, for tokens such as IRIs, which are often longer than the 57 to 64 bytes that one
  // load covers. It examines two words without a branch between them.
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

  static constexpr size_t kNearBytes = 56;
  // Returns the minimum of Next(at) - at and kNearBytes.
  size_t NearDistance(size_t at) const {
    return __builtin_ctzll(LoadWord(bits_ + at / 8) >> (at % 8) | uint64_t{1} << kNearBytes);
  }

  bool Has(size_t at) const { return (bits_[at / 8] >> (at % 8) & 1) != 0; }

 private:
  const uint8_t* bits_;
};

inline constexpr size_t kBlockBytes = 64;

// The output of a kernel. Each array is indexed from the start of the text.
struct IndexArrays {
  IndexLevel level;
  std::array<uint8_t*, kStopKinds> stops;  // One bit per byte of text.
  uint64_t* lines_before;                  // One count per block, and a final total.
};

// Indexes the `count` blocks at `bytes`, the first of which has the number `first`. The kernel does
// not mark irregular bytes. For each one, it appends to `suspects` the number of a block within
// three bytes of it, and Build rechecks those blocks. Extra suspects are harmless.
// Requires: the three bytes before `bytes` are readable, and `out.lines_before[first]` is set.
using IndexKernel = void(const char* bytes, size_t first, size_t count, const IndexArrays& out,
                         std::vector<size_t>& suspects);
IndexKernel IndexBlocks;
IndexKernel IndexBlocksScalar;

// The stop bitmaps and line counts of one text. Its storage is reused for the next text.
class StructuralIndex {
 public:
  // `text` must remain valid while the index is in use.
  void Build(std::string_view text, IndexLevel level, IndexKernel* kernel = IndexBlocks);

  StopBitmap stops(StopKind kind) const { return StopBitmap(arrays_.stops[kind]); }
  // Counts LF, CR and CRLF as one line end each, located at its first byte.
  uint64_t LineEndsBefore(size_t at) const;

  // Frees the memory that a very long text required. Call Build before using the index again.
  void Shrink();

 private:
  void IndexPaddedBlock(size_t block, IndexKernel* kernel);
  void IndexIrregularBytes(size_t block);

  std::string_view text_;
  std::vector<uint64_t> storage_;
  IndexArrays arrays_{};
  std::vector<size_t> suspects_;
};

}  // namespace ingot::turtle
