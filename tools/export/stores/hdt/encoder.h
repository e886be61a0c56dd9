#pragma once

// The building blocks of an HDT file, each with the checksums that the format gives it.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/stream/compress.h"
#include "tools/common/output_file.h"

namespace ingot::hdt {

enum class Component : char { kGlobal = 1, kHeader, kDictionary, kTriples };

// Seven bits to a byte, lowest first. Unlike a varint, it marks the last byte.
void AppendVByte(std::string& to, uint64_t value);

// Not thread-safe.
class Encoder {
 public:
  Encoder(OutputFile& file, Compression compression) : file_(file), compressor_(compression) {}

  // `properties` is like "a=1;b=2;".
  void Control(Component component, std::string_view format, std::string_view properties = {});
  // Bytes that no checksum covers.
  void Plain(std::string_view bytes);
  // Adds their CRC-8.
  void Preamble(std::string_view bytes);

  // Each of these starts data, which takes `count` calls of Number.
  void BeginSequence(uint64_t count, uint64_t greatest);
  void BeginBitmap(uint64_t count);
  void Number(uint64_t value);
  // Data without a preamble of its own.
  void Data(std::string_view bytes);
  // Adds the CRC-32C of the data.
  void EndData();

  void Finish() { Flush(); }

 private:
  __extension__ using Bits = unsigned __int128;

  void Flush();

  OutputFile& file_;
  Compressor compressor_;
  std::string buffer_;
  uint32_t crc_ = ~uint32_t{0};
  unsigned width_ = 0;
  Bits pending_ = 0;
  unsigned pending_bits_ = 0;
};

}  // namespace ingot::hdt
