#include "tools/export/stores/hdt/encoder.h"

#include <array>
#include <bit>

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

void Encoder::BeginSequence(uint64_t count, uint64_t max_value) {
  width_ = 64 - static_cast<unsigned>(std::countl_zero(max_value | 1));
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

void Encoder::WriteData(std::string_view bytes) {
  crc_ = ExtendCrc(kCrc32c, crc_, bytes);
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
