#include "format/stream/bzip2_symbols.h"

#include <numeric>
#include <vector>

#include "base/error.h"
#include "format/stream/bzip2_block.h"
#include "format/stream/codec.h"

namespace ingot {
namespace {

constexpr unsigned kLongestCode = 20;
constexpr unsigned kMostSymbols = 258;
constexpr unsigned kMostCodes = 6;
constexpr unsigned kSymbolsPerSelector = 50;

void Require(bool condition) {
  if (!condition) [[unlikely]]
    throw DecodeError(kUndecodable);
}

// A canonical Huffman code.
class Code {
 public:
  Code(BitReader& bits, unsigned symbols) {
    std::array<uint8_t, kMostSymbols> lengths{};
    unsigned length = bits.Take(5);
    for (unsigned symbol = 0; symbol < symbols; ++symbol) {
      // Ends even past the input: the padding is zeros.
      for (;; length = bits.Take(1) != 0 ? length - 1 : length + 1) {
        Require(length >= 1 && length <= kLongestCode);
        if (bits.Take(1) == 0) break;
      }
      lengths[symbol] = static_cast<uint8_t>(length);
    }
    Assign({lengths.data(), symbols});
  }

  unsigned Read(BitReader& bits) const {
    const auto next = static_cast<uint32_t>(bits.Peek(kLongestCode));
    if (const unsigned entry = quick_[next >> (kLongestCode - kQuickBits)]) [[likely]] {
      bits.Skip(entry & 15);
      return entry >> 4;
    }
    unsigned length = kQuickBits + 1;
    while (next >= end_[length]) Require(++length <= kLongestCode);
    bits.Skip(length);
    return sorted_[first_[length] + ((next - end_[length - 1]) >> (kLongestCode - length))];
  }

 private:
  static constexpr unsigned kQuickBits = 10;

  void Assign(std::span<const uint8_t> lengths) {
    uint32_t code = 0;  // Padded with zeros to the longest length.
    uint16_t assigned = 0;
    for (unsigned length = 1; length <= kLongestCode; ++length) {
      first_[length] = assigned;
      for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
        if (lengths[symbol] != length) continue;
        // Where lengths promise more codes than there are, the last symbols cannot occur.
        if (code >> kLongestCode != 0) break;
        if (length <= kQuickBits) {
          std::fill_n(&quick_[code >> (kLongestCode - kQuickBits)], 1U << (kQuickBits - length),
                      static_cast<uint16_t>(symbol << 4 | length));
        }
        sorted_[assigned++] = static_cast<uint16_t>(symbol);
        code += 1U << (kLongestCode - length);
      }
      end_[length] = code;
    }
  }

  std::array<uint16_t, 1U << kQuickBits> quick_{};  // Symbol and length, or zero if it is longer.
  std::array<uint32_t, kLongestCode + 1> end_{};    // After the last code of each length.
  std::array<uint16_t, kLongestCode + 1> first_{};  // Where each length starts in `sorted_`.
  std::array<uint16_t, kMostSymbols> sorted_{};
};

// Bytes in the order of their last use.
struct RecentBytes {
  uint8_t MoveToFront(unsigned place) {
    const uint8_t byte = bytes[place];
    if (place < 8 && std::endian::native == std::endian::little) {
      // Most places are this small, and a shift is cheaper than a call.
      uint64_t word;
      std::memcpy(&word, bytes.data(), sizeof word);
      const uint64_t kept = ~uint64_t{0xFF} << place * 8;
      word = (word & kept) | (word << 8 & ~kept) | byte;
      std::memcpy(bytes.data(), &word, sizeof word);
    } else {
      std::memmove(&bytes[1], bytes.data(), place);
      bytes[0] = byte;
    }
    return byte;
  }

  std::array<uint8_t, 256> bytes{};
  unsigned size = 0;
};

RecentBytes ReadUsedBytes(BitReader& bits) {
  RecentBytes used;
  const uint32_t rows = bits.Take(16);
  for (unsigned row = 0; row < 16; ++row) {
    const uint32_t columns = (rows << row & 0x8000) != 0 ? bits.Take(16) : 0;
    for (unsigned column = 0; column < 16; ++column) {
      if (columns << column & 0x8000) {
        used.bytes[used.size++] = static_cast<uint8_t>(row * 16 + column);
      }
    }
  }
  Require(used.size > 0);
  return used;
}

// Which code each group of symbols uses.
std::vector<uint8_t> ReadSelectors(BitReader& bits, unsigned codes) {
  RecentBytes recent;
  std::iota(recent.bytes.begin(), recent.bytes.end(), 0);
  std::vector<uint8_t> selectors(bits.Take(15));
  for (uint8_t& selector : selectors) {
    unsigned place = 0;
    while (bits.Take(1) != 0) Require(++place < codes);
    selector = recent.MoveToFront(place);
  }
  return selectors;
}

}  // namespace

size_t ReadBzip2Symbols(BitReader& bits, char* buffer, ByteCounts& counts) {
  RecentBytes recent = ReadUsedBytes(bits);
  const unsigned code_count = bits.Take(3);
  Require(code_count >= 2 && code_count <= kMostCodes);
  const std::vector<uint8_t> selectors = ReadSelectors(bits, code_count);
  const unsigned end_symbol = recent.size + 1;
  std::vector<Code> codes;
  codes.reserve(code_count);
  while (codes.size() < code_count) codes.emplace_back(bits, end_symbol + 1);

  BitReader reader = bits;  // A local stays in registers across the stores to `buffer`.
  size_t size = 0;
  uint8_t byte = recent.bytes[0];
  uint32_t run = 0;  // How often `byte` is yet to be written.
  unsigned digit = 0;
  for (const uint8_t selector : selectors) {
    const Code& code = codes[selector];
    for (unsigned i = 0; i < kSymbolsPerSelector; ++i) {
      const unsigned symbol = code.Read(reader);
      if (symbol < 2) {  // A run's length, in base two with the digits one and two.
        Require(digit <= 20);
        run += (symbol + 1) << digit++;
        continue;
      }
      Require(size + run <= kBzip2BlockBytes);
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

}  // namespace ingot
