#include "format/stream/bzip2_block.h"

#ifdef INGOT_HAVE_ISAL
#include <isa-l/crc.h>
#endif

#include <array>
#include <numeric>
#include <vector>

#include "base/error.h"
#include "format/stream/burrows_wheeler.h"
#include "format/stream/codec.h"

namespace ingot::stream {
namespace {

constexpr unsigned kMaxCodeBits = 20;
constexpr unsigned kMaxSymbols = 258;
constexpr unsigned kMaxCodes = 6;
constexpr unsigned kSymbolsPerSelector = 50;

void RequireDecodable(bool condition) {
  if (!condition) [[unlikely]]
    throw DecodeError(kUndecodable);
}

// A canonical Huffman code.
class HuffmanCode {
 public:
  HuffmanCode(BitReader& bits, unsigned symbols) {
    std::array<uint8_t, kMaxSymbols> lengths{};
    unsigned length = bits.Read(5);
    for (unsigned symbol = 0; symbol < symbols; ++symbol) {
      // This loop terminates even past the end of the input, because the padding is zeros.
      for (;; length = bits.Read(1) != 0 ? length - 1 : length + 1) {
        RequireDecodable(length >= 1 && length <= kMaxCodeBits);
        if (bits.Read(1) == 0) break;
      }
      lengths[symbol] = static_cast<uint8_t>(length);
    }
    Assign({lengths.data(), symbols});
  }

  unsigned Read(BitReader& bits) const {
    const auto next = static_cast<uint32_t>(bits.Peek(kMaxCodeBits));
    if (const unsigned entry = fast_table_[next >> (kMaxCodeBits - kFastTableBits)]) [[likely]] {
      bits.Skip(entry & 15);
      return entry >> 4;
    }
    unsigned length = kFastTableBits + 1;
    while (next >= end_[length]) RequireDecodable(++length <= kMaxCodeBits);
    bits.Skip(length);
    return sorted_[first_[length] + ((next - end_[length - 1]) >> (kMaxCodeBits - length))];
  }

 private:
  static constexpr unsigned kFastTableBits = 10;

  void Assign(std::span<const uint8_t> lengths) {
    uint32_t code = 0;  // Left-aligned in kMaxCodeBits bits.
    uint16_t assigned = 0;
    for (unsigned length = 1; length <= kMaxCodeBits; ++length) {
      first_[length] = assigned;
      for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
        if (lengths[symbol] != length) continue;
        // If the lengths oversubscribe the code space, the remaining symbols get no code.
        if (code >> kMaxCodeBits != 0) break;
        if (length <= kFastTableBits) {
          std::fill_n(&fast_table_[code >> (kMaxCodeBits - kFastTableBits)],
                      1U << (kFastTableBits - length), static_cast<uint16_t>(symbol << 4 | length));
        }
        sorted_[assigned++] = static_cast<uint16_t>(symbol);
        code += 1U << (kMaxCodeBits - length);
      }
      end_[length] = code;
    }
  }

  // Maps the next bits to `symbol << 4 | length`, or to zero if the code is longer.
  std::array<uint16_t, 1U << kFastTableBits> fast_table_{};
  std::array<uint32_t, kMaxCodeBits + 1> end_{};    // One past the last code of each length.
  std::array<uint16_t, kMaxCodeBits + 1> first_{};  // Where each length starts in `sorted_`.
  std::array<uint16_t, kMaxSymbols> sorted_{};
};

// Byte values, with the most recently used first.
struct MoveToFrontList {
  uint8_t MoveToFront(unsigned index) {
    const uint8_t byte = bytes[index];
    if (index < 8 && std::endian::native == std::endian::little) {
      // Most indexes are this small, and a shift is cheaper than a call of memmove.
      uint64_t word;
      std::memcpy(&word, bytes.data(), sizeof word);
      const uint64_t kept = ~uint64_t{0xFF} << index * 8;
      word = (word & kept) | (word << 8 & ~kept) | byte;
      std::memcpy(bytes.data(), &word, sizeof word);
    } else {
      std::memmove(&bytes[1], bytes.data(), index);
      bytes[0] = byte;
    }
    return byte;
  }

  std::array<uint8_t, 256> bytes{};
  unsigned size = 0;
};

MoveToFrontList ReadUsedBytes(BitReader& bits) {
  MoveToFrontList used;
  const uint32_t rows = bits.Read(16);
  for (unsigned row = 0; row < 16; ++row) {
    const uint32_t columns = (rows << row & 0x8000) != 0 ? bits.Read(16) : 0;
    for (unsigned column = 0; column < 16; ++column) {
      if (columns << column & 0x8000) {
        used.bytes[used.size++] = static_cast<uint8_t>(row * 16 + column);
      }
    }
  }
  RequireDecodable(used.size > 0);
  return used;
}

// Returns the index of the Huffman code that each group of kSymbolsPerSelector symbols uses.
std::vector<uint8_t> ReadSelectors(BitReader& bits, unsigned codes) {
  MoveToFrontList recent;
  std::iota(recent.bytes.begin(), recent.bytes.end(), 0);
  std::vector<uint8_t> selectors(bits.Read(15));
  for (uint8_t& selector : selectors) {
    unsigned index = 0;
    while (bits.Read(1) != 0) RequireDecodable(++index < codes);
    selector = recent.MoveToFront(index);
  }
  return selectors;
}

// Reads a block's Huffman tables and symbols, and undoes Huffman and move-to-front coding. Writes
// the resulting bytes to `buffer`, adds them to the histogram `counts` and returns their number.
// It is not inlined, so that its inner loop does not share registers with the other stages.
[[gnu::noinline]] size_t ReadSymbols(BitReader& bits, char* buffer, ByteCounts& counts) {
  MoveToFrontList recent = ReadUsedBytes(bits);
  const unsigned code_count = bits.Read(3);
  RequireDecodable(code_count >= 2 && code_count <= kMaxCodes);
  const std::vector<uint8_t> selectors = ReadSelectors(bits, code_count);
  const unsigned end_symbol = recent.size + 1;
  std::vector<HuffmanCode> codes;
  codes.reserve(code_count);
  while (codes.size() < code_count) codes.emplace_back(bits, end_symbol + 1);

  BitReader reader = bits;  // A local stays in registers across the stores to `buffer`.
  size_t size = 0;
  uint8_t byte = recent.bytes[0];
  uint32_t run = 0;  // How many copies of `byte` remain to be written.
  unsigned digit = 0;
  for (const uint8_t selector : selectors) {
    const HuffmanCode& code = codes[selector];
    for (unsigned i = 0; i < kSymbolsPerSelector; ++i) {
      const unsigned symbol = code.Read(reader);
      if (symbol < 2) {  // RUNA and RUNB are the digits of a run length in bijective base 2.
        RequireDecodable(digit <= 20);
        run += (symbol + 1) << digit++;
        continue;
      }
      RequireDecodable(size + run <= kBzip2BlockBytes);
      std::memset(buffer + size, byte, 32);
      if (run > 32) std::memset(buffer + size, byte, run);
      size += run;
      counts[byte] += run;
      if (symbol == end_symbol) {
        bits = reader;
        return size;
      }
      byte = recent.MoveToFront(symbol - 1);
      run = 1;
      digit = 0;
    }
    bits = reader;
  }
  throw DecodeError(kUndecodable);
}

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
  const size_t size = ReadSymbols(bits, buffer, counts);
  if (origin >= size) throw DecodeError(kUndecodable);
  InvertBurrowsWheeler({buffer, size}, origin, counts, links_.get(), scratch_.get());
  const Bzip2Runs runs({buffer, size});
  if (BlockChecksum(runs) != checksum) throw DecodeError(kChecksumMismatch);
  return {runs, checksum};
}

}  // namespace ingot::stream
