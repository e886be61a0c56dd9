#pragma once

// Writes the low-level structures of an HDT file, each with the checksums that HDT specifies.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/stream/compress.h"
#include "sortmerge/sort_keys.h"
#include "tools/common/output_file.h"

namespace ingot::hdt {

enum class Component : char { kGlobal = 1, kHeader, kDictionary, kTriples };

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

  // Both start a data section, which must be filled by `count` calls of WriteNumber.
  void BeginSequence(uint64_t count, uint64_t max_value);
  void BeginBitmap(uint64_t count);
  void WriteNumber(uint64_t value);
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
