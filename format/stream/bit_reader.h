#pragma once

// A bit-level reader for the bzip2 decoder.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace ingot::stream {

// Reads the most significant bit of each byte first. Reading past the end is safe and returns
// arbitrary bits, so a decoder checks position() once at the end instead of at every step.
class BitReader {
 public:
  static constexpr size_t kPaddingBytes = 8;

  // Requires: the last kPaddingBytes of `padded` are not part of the input.
  BitReader(std::string_view padded, size_t position)
      : bytes_(padded.data()), size_(padded.size() - kPaddingBytes), position_(position) {}

  // Requires: 1 <= count <= 57.
  uint64_t Peek(unsigned count) const {
    uint64_t word;
    std::memcpy(&word, bytes_ + std::min(position_ / 8, size_), sizeof word);
    if constexpr (std::endian::native == std::endian::little) word = __builtin_bswap64(word);
    return word << position_ % 8 >> (64 - count);
  }

  void Skip(size_t count) { position_ += count; }
  void SkipToByte() { position_ = (position_ + 7) / 8 * 8; }

  uint32_t Read(unsigned count) {
    const uint64_t bits = Peek(count);
    Skip(count);
    return static_cast<uint32_t>(bits);
  }

  size_t position() const { return position_; }

 private:
  const char* bytes_;
  size_t size_;
  size_t position_;
};

}  // namespace ingot::stream
