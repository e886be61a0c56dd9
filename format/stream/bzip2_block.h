#pragma once

// Decodes one bzip2 block. Compression went through four stages, which are undone in turn: Huffman
// codes, move-to-front with runs of zeros, the Burrows-Wheeler transform, and runs of bytes.

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "format/stream/bit_reader.h"

namespace ingot {

// The most bytes in a block before its runs are expanded, which can make them 50 times as many.
inline constexpr size_t kBzip2BlockBytes = 900'000;
// A buffer for those has room for wide stores past their end.
inline constexpr size_t kBzip2BufferBytes = kBzip2BlockBytes + 32;

// Expands a block's runs: four equal bytes are followed by a count of further ones.
class Bzip2Runs {
 public:
  Bzip2Runs() = default;
  explicit Bzip2Runs(std::string_view block) : rest_(block) {}

  // Fills `into`, unless the block ends first.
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

// Holds the tables for one block at a time. Not thread-safe.
class Bzip2BlockDecoder {
 public:
  static constexpr size_t kMemoryBytes = 5 * kBzip2BlockBytes + 100'000;

  // Reads the block that follows a block's magic number into `buffer`, of kBzip2BufferBytes, and
  // verifies its checksum. Throws DecodeError.
  Bzip2Block Decode(BitReader& bits, char* buffer);

 private:
  std::unique_ptr<uint32_t[]> links_ = std::make_unique_for_overwrite<uint32_t[]>(kBzip2BlockBytes);
  std::unique_ptr<char[]> scratch_ = std::make_unique_for_overwrite<char[]>(kBzip2BlockBytes);
};

}  // namespace ingot
