#include "tools/export/stores/hdt/encoder.h"

#include <array>

#include "base/bytes.h"
#include "base/units.h"

namespace ingot::hdt {
namespace {

constexpr size_t kBufferBytes = kMiB;
constexpr char kLogSequence = 1;
constexpr char kPlainBitmap = 1;

// Builds the table for a reflected (lowest bit first) CRC. `polynomial` is bit-reversed.
constexpr std::array<uint32_t, 256> CrcTable(uint32_t polynomial) {
  std::array<uint32_t, 256> table{};
  for (uint32_t byte = 0; byte < table.size(); ++byte) {
    uint32_t crc = byte;
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ ((crc & 1) != 0 ? polynomial : 0);
    table[byte] = crc;
  }
  return table;
}

constexpr std::array<uint32_t, 256> kCrc16 = CrcTable(0xa001);
constexpr std::array<uint32_t, 256> kCrc32c = CrcTable(0x82f63b78);

uint32_t ExtendCrc(const std::array<uint32_t, 256>& table, uint32_t crc, std::string_view bytes) {
  for (const char byte : bytes) crc = crc >> 8 ^ table[(crc ^ static_cast<uint8_t>(byte)) & 0xff];
  return crc;
}

// Table k has the CRC of each byte when k zero bytes follow it.
constexpr std::array<std::array<uint32_t, 256>, 8> kCrc32cSlices = [] {
  std::array<std::array<uint32_t, 256>, 8> tables{kCrc32c};
  for (size_t k = 1; k < tables.size(); ++k) {
    for (size_t byte = 0; byte < 256; ++byte) {
      tables[k][byte] = tables[k - 1][byte] >> 8 ^ kCrc32c[tables[k - 1][byte] & 0xff];
    }
  }
  return tables;
}();

// Takes eight bytes in each step, because one thread computes this for the whole file.
uint32_t ExtendCrc32c(uint32_t crc, std::string_view bytes) {
  for (; bytes.size() >= 8; bytes.remove_prefix(8)) {
    const uint64_t word = LoadAs<uint64_t>(bytes.data()) ^ crc;
    crc = 0;
    for (size_t i = 0; i < 8; ++i) crc ^= kCrc32cSlices[7 - i][word >> (8 * i) & 0xff];
  }
  return ExtendCrc(kCrc32c, crc, bytes);
}

char Crc8(std::string_view bytes) {
  unsigned crc = 0;
  for (const char byte : bytes) {
    crc ^= static_cast<uint8_t>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ ((crc & 0x80) != 0 ? 0x107 : 0);
  }
  return static_cast<char>(crc);
}

}  // namespace

void AppendVByte(std::string& to, uint64_t value) {
  for (; value >= 0x80; value >>= 7) to += static_cast<char>(value & 0x7f);
  to += static_cast<char>(value | 0x80);
}

void Encoder::WriteControlInfo(Component component, std::string_view format,
                               std::string_view properties) {
  std::string bytes = "$HDT";
  bytes += static_cast<char>(component);
  bytes.append(format).append(1, '\0').append(properties).append(1, '\0');
  AppendFixed(bytes, static_cast<uint16_t>(ExtendCrc(kCrc16, 0, bytes)));
  WriteRaw(bytes);
}

void Encoder::WriteRaw(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= kBufferBytes) Flush();
}

void Encoder::WritePreamble(std::string_view bytes) { buffer_.append(bytes) += Crc8(bytes); }

void Encoder::BeginSequence(uint64_t count, unsigned width) {
  width_ = width;
  std::string preamble{kLogSequence, static_cast<char>(width_)};
  AppendVByte(preamble, count);
  WritePreamble(preamble);
}

void Encoder::BeginBitmap(uint64_t count) {
  width_ = 1;
  std::string preamble{kPlainBitmap};
  AppendVByte(preamble, count);
  WritePreamble(preamble);
  if (count == 0) WriteNumber(0);  // Readers expect one byte even for an empty bitmap.
}

void Encoder::WriteNumber(uint64_t value) {
  pending_ |= Uint128{value} << pending_bits_;
  pending_bits_ += width_;
  if (pending_bits_ < 64) return;
  WriteData({reinterpret_cast<const char*>(&pending_), sizeof(uint64_t)});
  pending_ >>= 64;
  pending_bits_ -= 64;
}

void Encoder::WriteBits(std::string_view words, uint64_t bits) {
  std::string shifted((pending_bits_ + bits) / 64 * sizeof(uint64_t), '\0');
  for (size_t at = 0; at < words.size(); at += sizeof(uint64_t)) {
    pending_ |= Uint128{LoadAs<uint64_t>(&words[at])} << pending_bits_;
    if (at == shifted.size()) break;
    StoreAs(&shifted[at], static_cast<uint64_t>(pending_));
    pending_ >>= 64;
  }
  pending_bits_ = static_cast<unsigned>((pending_bits_ + bits) % 64);
  WriteData(shifted);
}

void Encoder::WriteData(std::string_view bytes) {
  crc_ = ExtendCrc32c(crc_, bytes);
  WriteRaw(bytes);
}

void Encoder::EndData() {
  WriteData({reinterpret_cast<const char*>(&pending_), (pending_bits_ + 7) / 8});
  AppendFixed(buffer_, ~crc_);
  crc_ = ~uint32_t{0};
  pending_ = pending_bits_ = 0;
}

void Encoder::Flush() {
  file_.Append(compressor_.Compress(buffer_));
  buffer_.clear();
}

}  // namespace ingot::hdt
