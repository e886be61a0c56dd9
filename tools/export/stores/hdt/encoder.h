#pragma once

// Writes the low-level structures of an HDT file, each with the checksums that HDT specifies.

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

#include "format/stream/compress.h"
#include "sortmerge/sort_keys.h"
#include "tools/common/output_file.h"

namespace ingot::hdt {

enum class Component : char { kGlobal = 1, kHeader, kDictionary, kTriples, kIndex };

// Returns the number of bits in which the numbers up to `max_value` are packed.
inline unsigned WidthOf(uint64_t max_value) {
  return 64 - static_cast<unsigned>(std::countl_zero(max_value));
}

// Appends seven bits per byte, lowest first. Unlike in a varint, the high bit marks the last byte.
void AppendVByte(std::string& to, uint64_t value);

// Not thread-safe.
class Encoder {
 public:
  Encoder(OutputFile& file, Compression compression) : file_(file), compressor_(compression) {}

  // `properties` has the form "a=1;b=2;".
  void WriteControlInfo(Component component, std::string_view format,
                        std::string_view properties = {});
  // Writes bytes that no checksum covers.
  void WriteRaw(std::string_view bytes);
  // Writes `bytes` followed by their CRC-8.
  void WritePreamble(std::string_view bytes);

  // Both start a data section, which WriteNumber or WriteBits must fill with `count` numbers.
  void BeginSequence(uint64_t count, unsigned width);
  void BeginBitmap(uint64_t count);
  void WriteNumber(uint64_t value);
  // Appends the first `bits` of `words`. Requires: `words` has whole 64-bit words, in which all
  // other bits are zero.
  void WriteBits(std::string_view words, uint64_t bits);
  // Appends bytes to a data section. The caller writes its preamble.
  void WriteData(std::string_view bytes);
  // Ends a data section with its CRC-32C.
  void EndData();

  // Writes the buffered bytes to the file. The owner must call it at the end.
  void Flush();

 private:
  OutputFile& file_;
  Compressor compressor_;
  std::string buffer_;
  uint32_t crc_ = ~uint32_t{0};
  unsigned width_ = 0;
  Uint128 pending_ = 0;
  unsigned pending_bits_ = 0;
};

}  // namespace ingot::hdt
