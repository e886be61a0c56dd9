#include "format/stream/bzip2_block.h"

#ifdef INGOT_HAVE_ISAL
#include <isa-l/crc.h>
#endif

#include <array>

#include "base/error.h"
#include "format/stream/burrows_wheeler.h"
#include "format/stream/bzip2_symbols.h"
#include "format/stream/codec.h"

namespace ingot::stream {
namespace {

// bzip2's CRC-32 processes the most significant bit first, unlike gzip's.
uint32_t ExtendChecksum(uint32_t sum, std::string_view bytes) {
#ifdef INGOT_HAVE_ISAL
  return crc32_ieee(sum, reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
#else
  static constexpr auto kTable = [] {
    std::array<uint32_t, 256> table{};
    for (uint32_t byte = 0; byte < 256; ++byte) {
      uint32_t value = byte << 24;
      for (int bit = 0; bit < 8; ++bit) value = value << 1 ^ (value >> 31 ? 0x04C11DB7 : 0);
      table[byte] = value;
    }
    return table;
  }();
  sum = ~sum;
  for (const char c : bytes) sum = sum << 8 ^ kTable[sum >> 24 ^ static_cast<uint8_t>(c)];
  return ~sum;
#endif
}

uint32_t BlockChecksum(Bzip2Runs runs) {
  char buffer[16384];
  uint32_t sum = 0;
  while (const size_t size = runs.Read(buffer)) sum = ExtendChecksum(sum, {buffer, size});
  return sum;
}

// Returns the offset just past the first four equal bytes, or bytes.size() if there are none.
size_t FindRunEnd(std::string_view bytes) {
  const auto starts_run = [&](size_t i) {
    const int differences =
        (bytes[i] ^ bytes[i + 1]) | (bytes[i] ^ bytes[i + 2]) | (bytes[i] ^ bytes[i + 3]);
    return static_cast<uint8_t>(differences) == 0;
  };
  // Without an early exit, the compiler tests a whole stride with vector instructions.
  constexpr size_t kStride = 32;
  size_t at = 0;
  for (; at + kStride + 3 <= bytes.size(); at += kStride) {
    uint8_t found = 0;
    for (size_t i = 0; i < kStride; ++i) found |= static_cast<uint8_t>(starts_run(at + i));
    if (found != 0) break;
  }
  for (; at + 4 <= bytes.size(); ++at) {
    if (starts_run(at)) return at + 4;
  }
  return bytes.size();
}

}  // namespace

size_t Bzip2Runs::Read(std::span<char> into) {
  size_t done = 0;
  for (;;) {
    const size_t copied = literal_.copy(into.data() + done, into.size() - done);
    literal_.remove_prefix(copied);
    done += copied;
    const size_t filled = std::min(repeats_, into.size() - done);
    std::fill_n(into.data() + done, filled, repeated_);
    repeats_ -= filled;
    done += filled;
    if (done == into.size() || rest_.empty()) return done;

    literal_ = rest_.substr(0, FindRunEnd(rest_));
    rest_.remove_prefix(literal_.size());
    if (!rest_.empty()) {
      repeated_ = literal_.back();
      repeats_ = static_cast<uint8_t>(rest_.front());
      rest_.remove_prefix(1);
    }
  }
}

Bzip2Block Bzip2BlockDecoder::Decode(BitReader& bits, char* buffer) {
  const uint32_t checksum = bits.Read(32);
  if (bits.Read(1) != 0) {
    throw DecodeError("randomized blocks, written by bzip2 before 0.9.5, are not supported");
  }
  const uint32_t origin = bits.Read(24);
  ByteCounts counts{};
  const size_t size = ReadBzip2Symbols(bits, buffer, counts);
  if (origin >= size) throw DecodeError(kUndecodable);
  InvertBurrowsWheeler({buffer, size}, origin, counts, links_.get(), scratch_.get());
  const Bzip2Runs runs({buffer, size});
  if (BlockChecksum(runs) != checksum) throw DecodeError(kChecksumMismatch);
  return {runs, checksum};
}

}  // namespace ingot::stream
