#include "base/table/row_block.h"

#include <algorithm>
#include <bit>

#include "base/bytes.h"
#include "base/table/varying_bits.h"

namespace ingot {
namespace {

constexpr char kPlainRows = 0;  // The first byte of a block.
// The first byte of a column is one of these three encodings.
constexpr char kConstant = 0;
constexpr char kVarying = 1;
constexpr char kGapped = 2;  // Like kVarying, but a gap is subtracted from values >= kAboveGap.

// The last column often mixes values below this limit with very large ones: in an index, those of
// the default graph and of named graphs. Closing the gap saves most of the large values' bits.
constexpr uint64_t kAboveGap = 4;

// Numbers are packed in groups that each have their own bit width, so an outlier costs little.
constexpr size_t kGroupSize = 32;
// A number of up to this many bits can be read with one unaligned 64-bit load.
constexpr unsigned kMaxPackedBits = 56;

unsigned BitWidth(uint64_t value) { return 64 - static_cast<unsigned>(std::countl_zero(value)); }

[[gnu::always_inline]] inline char* PackGroup(const uint64_t* values, size_t count, unsigned width,
                                              char* to) {
  if (width == 0) return to;
  if (width == 64) return std::copy_n(reinterpret_cast<const char*>(values), count * 8, to);
  uint64_t pending = 0;
  unsigned bits = 0;
  const auto put = [&](uint64_t value, unsigned value_bits) {
    pending |= value << bits;
    bits += value_bits;
    StoreAs(to, pending);
    to += bits / 8;
    pending >>= bits & ~7U;
    bits %= 8;
  };
  // Each put depends on the previous one, so narrow numbers are combined before they are stored.
  size_t i = 0;
  if (4 * width <= kMaxPackedBits) {
    for (; i + 4 <= count; i += 4) {
      put(values[i] | values[i + 1] << width |
              (values[i + 2] | values[i + 3] << width) << 2 * width,
          4 * width);
    }
  } else if (2 * width <= kMaxPackedBits) {
    for (; i + 2 <= count; i += 2) put(values[i] | values[i + 1] << width, 2 * width);
  }
  for (; i < count; ++i) put(values[i], width);
  return to + (bits > 0 ? 1 : 0);
}

// Bit-packs `values` at `to`, and returns the end of the output. Overwrites `values`.
INGOT_KERNEL char* PackNumbers(uint64_t* values, size_t count, char* to) {
  if (count == 0) return to;
  uint64_t minimum = values[0];
  uint64_t varying = 0;
  for (size_t i = 0; i < count; ++i) {
    minimum = std::min(minimum, values[i]);
    varying |= values[i] ^ values[0];
  }
  const int shift = varying == 0 ? 0 : std::countr_zero(varying);
  to = PutVarint(to, minimum);
  *to++ = static_cast<char>(shift);
  for (size_t start = 0; start < count; start += kGroupSize) {
    const size_t size = std::min(kGroupSize, count - start);
    uint64_t* const group = values + start;
    uint64_t all = 0;
    for (size_t i = 0; i < size; ++i) all |= group[i] = (group[i] - minimum) >> shift;
    const unsigned width = BitWidth(all) > kMaxPackedBits ? 64 : BitWidth(all);
    *to++ = static_cast<char>(width);
    to = PackGroup(group, size, width, to);
  }
  return to;
}

// Returns the end of the packed numbers, or null if they are malformed.
INGOT_KERNEL const char* UnpackGroups(const char* from, const char* end, size_t count,
                                      uint64_t minimum, unsigned shift, uint64_t* values) {
  for (size_t start = 0; start < count; start += kGroupSize) {
    if (from == end) return nullptr;
    const size_t size = std::min(kGroupSize, count - start);
    const size_t width = static_cast<unsigned char>(*from++);
    const size_t bytes = (size * width + 7) / 8;
    if ((width > kMaxPackedBits && width != 64) || bytes > static_cast<size_t>(end - from)) {
      return nullptr;
    }
    const uint64_t mask = width == 64 ? ~uint64_t{0} : (uint64_t{1} << width) - 1;
    uint64_t* const group = values + start;
    size_t i = 0;
    if (2 * width <= kMaxPackedBits) {
      for (; i + 2 <= size; i += 2) {
        const uint64_t pair = LoadAs<uint64_t>(from + i * width / 8) >> (i * width % 8);
        group[i] = ((pair & mask) << shift) + minimum;
        group[i + 1] = ((pair >> width & mask) << shift) + minimum;
      }
    }
    for (; i < size; ++i) {
      group[i] =
          ((LoadAs<uint64_t>(from + i * width / 8) >> (i * width % 8) & mask) << shift) + minimum;
    }
    from += bytes;
  }
  return from;
}

void UnpackNumbers(ByteReader& from, size_t count, uint64_t* values) {
  if (count == 0) return;
  const uint64_t minimum = from.Varint();
  const unsigned shift = from.Fixed<uint8_t>();
  ByteReader::Require(shift < 64);
  const std::string_view rest = from.rest();
  const char* const end =
      UnpackGroups(rest.data(), rest.data() + rest.size(), count, minimum, shift, values);
  ByteReader::Require(end != nullptr);
  from.Bytes(static_cast<size_t>(end - rest.data()));
}

bool AllEqual(const uint64_t* values, size_t count) {
  return values[count - 1] == values[0] && VaryingBits(values, count) == 0;
}

INGOT_KERNEL void Fill(uint64_t* values, size_t count, uint64_t value) {
  std::fill_n(values, count, value);
}

// Returns the amount that can be subtracted from the values >= kAboveGap, or zero unless the column
// has values on both sides of kAboveGap.
INGOT_KERNEL uint64_t FindGap(const uint64_t* values, size_t count) {
  uint64_t low = 0;
  for (size_t i = 0; i < count; ++i) low |= values[i] < kAboveGap ? 1 : 0;
  if (low == 0) return 0;
  uint64_t gap = ~uint64_t{0};
  // Values below kAboveGap wrap around, so they do not affect the minimum.
  for (size_t i = 0; i < count; ++i) gap = std::min(gap, values[i] - kAboveGap);
  return gap >= 0 - kAboveGap ? 0 : gap - gap % kAboveGap;
}

INGOT_KERNEL void AddAboveGap(uint64_t amount, const uint64_t* from, size_t count, uint64_t* to) {
  for (size_t i = 0; i < count; ++i) to[i] = from[i] + (from[i] < kAboveGap ? 0 : amount);
}

// Tracks which rows "continue": their columns so far equal those of the previous row. The next
// column of such a row is at least that of the previous row, and is stored as a delta. The other
// rows store absolute values.
class ContinuationFlags {
 public:
  explicit ContinuationFlags(size_t rows) : rows_(rows), count_(rows - 1) {
    std::fill_n(flags_, rows, uint8_t{1});
    flags_[0] = 0;
  }

  size_t count() const { return count_; }

  // Separates `column` into deltas and absolute values. Both arrays need one spare element.
  void Split(const uint64_t* column, uint64_t* deltas, uint64_t* absolute) const {
    *absolute++ = column[0];
    if (count_ == rows_ - 1) {
      for (size_t i = 1; i < rows_; ++i) deltas[i - 1] = column[i] - column[i - 1];
      return;
    }
    // Writing to both arrays and advancing only one avoids an unpredictable branch.
    for (size_t i = 1, d = 0; i < rows_; ++i) {
      const uint64_t value = column[i];
      deltas[d] = value - column[i - 1];
      absolute[i - 1 - d] = value;
      d += flags_[i];
    }
  }

  // Reverses Split.
  void Join(const uint64_t* deltas, const uint64_t* absolute, uint64_t* column) const {
    uint64_t value = column[0] = absolute[0];
    if (count_ == rows_ - 1) {
      for (size_t i = 1; i < rows_; ++i) column[i] = value += deltas[i - 1];
      return;
    }
    for (size_t i = 1, d = 0; i < rows_; ++i) {
      const uint64_t delta_mask = uint64_t{0} - flags_[i];
      column[i] = value =
          (value & delta_mask) + ((deltas[d] & delta_mask) | (absolute[i - d] & ~delta_mask));
      d += flags_[i];
    }
  }

  // Clears the flag of each row that differs from the previous row in `column`.
  void Narrow(const uint64_t* column) { count_ = NarrowFlags(column, rows_, flags_); }

 private:
  INGOT_KERNEL static size_t NarrowFlags(const uint64_t* __restrict column, size_t rows,
                                         uint8_t* __restrict flags) {
    uint16_t count = 0;
    for (size_t i = 1; i < rows; ++i) {
      flags[i] &= column[i] == column[i - 1] ? 1 : 0;
      count += flags[i];
    }
    return count;
  }

  size_t rows_;
  size_t count_;
  uint8_t flags_[kRowsPerBlock];
};

}  // namespace

size_t EncodeRowBlock(RowSpan rows, char* to) {
  char* const start = to;
  *to++ = kPlainRows;
  ContinuationFlags continuing(rows.size);
  uint64_t deltas[kRowsPerBlock + 1];
  uint64_t absolute[kRowsPerBlock + 1];
  const uint64_t* previous = nullptr;
  uint64_t lowered[kRowsPerBlock];
  for (size_t c = 0; c < kColumns; ++c) {
    const uint64_t* column = rows.column[c];
    if (AllEqual(column, rows.size)) {
      *to++ = kConstant;
      to = PutVarint(to, column[0]);
      continue;
    }
    const uint64_t gap = c == kColumns - 1 ? FindGap(column, rows.size) : 0;
    *to++ = gap == 0 ? kVarying : kGapped;
    if (gap != 0) {
      to = PutVarint(to, gap);
      AddAboveGap(0 - gap, column, rows.size, lowered);
      column = lowered;
    }
    if (previous != nullptr) continuing.Narrow(previous);
    continuing.Split(column, deltas, absolute);
    to = PackNumbers(absolute, rows.size - continuing.count(), to);
    to = PackNumbers(deltas, continuing.count(), to);
    previous = column;
  }
  return static_cast<size_t>(to - start);
}

void DecodeRowBlock(std::string_view block, uint64_t count, Rows& rows) {
  ByteReader from(block);
  ByteReader::Require(from.Fixed<char>() == kPlainRows && count > 0 && count <= kRowsPerBlock);
  ContinuationFlags continuing(count);
  uint64_t deltas[kRowsPerBlock + 1];
  uint64_t absolute[kRowsPerBlock + 1];
  const uint64_t* previous = nullptr;
  for (size_t c = 0; c < kColumns; ++c) {
    uint64_t* const column = rows.column(c) + rows.size();
    const char kind = from.Fixed<char>();
    if (kind == kConstant) {
      Fill(column, count, from.Varint());
      continue;
    }
    ByteReader::Require(kind == kVarying || kind == kGapped);
    const uint64_t gap = kind == kGapped ? from.Varint() : 0;
    if (previous != nullptr) continuing.Narrow(previous);
    UnpackNumbers(from, count - continuing.count(), absolute);
    UnpackNumbers(from, continuing.count(), deltas);
    // Join reads one element past the end of each array.
    absolute[count - continuing.count()] = deltas[continuing.count()] = 0;
    continuing.Join(deltas, absolute, column);
    if (gap != 0) AddAboveGap(gap, column, count, column);
    previous = column;
  }
  ByteReader::Require(from.rest().empty());
  rows.Resize(rows.size() + count);
}

}  // namespace ingot
