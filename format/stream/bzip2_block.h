#pragma once

// Decodes one bzip2 block by undoing the four stages of compression: Huffman coding, move-to-front
// coding with runs of zeros, the Burrows-Wheeler transform, and run-length encoding of bytes.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <string_view>

namespace ingot::stream {

// The maximum size of a block before its runs are expanded. Expansion can make it 50 times larger.
inline constexpr size_t kBzip2BlockBytes = 900'000;
// A block buffer is padded, so that wide stores may write past the end of the block.
inline constexpr size_t kBzip2BufferBytes = kBzip2BlockBytes + 32;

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

// Expands a block's run-length encoding, in which four equal bytes are followed by a repeat count.
class Bzip2Runs {
 public:
  Bzip2Runs() = default;
  explicit Bzip2Runs(std::string_view block) : rest_(block) {}

  // Returns the number of bytes written, which is less than into.size() only at the block's end.
  size_t Read(std::span<char> into);

 private:
  std::string_view rest_;
  std::string_view literal_;
  size_t repeats_ = 0;
  char repeated_ = 0;
};

struct Bzip2Block {
  Bzip2Runs runs;
  uint32_t checksum = 0;
};

// Owns the working tables for decoding one block at a time. Not thread-safe.
class Bzip2BlockDecoder {
 public:
  static constexpr size_t kMemoryBytes = 5 * kBzip2BlockBytes + 100'000;

  // Decodes a block into `buffer` and verifies its checksum. Throws DecodeError.
  // Requires: `bits` is just past the block's magic number, and `buffer` has kBzip2BufferBytes.
  Bzip2Block Decode(BitReader& bits, char* buffer);

 private:
  std::unique_ptr<uint32_t[]> links_ = std::make_unique_for_overwrite<uint32_t[]>(kBzip2BlockBytes);
  std::unique_ptr<char[]> scratch_ = std::make_unique_for_overwrite<char[]>(kBzip2BlockBytes);
};

}  // namespace ingot::stream
