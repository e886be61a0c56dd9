#include "base/table/row_block.h"

#include <algorithm>
#include <bit>

#include "base/bytes.h"
#include "base/table/varying_bits.h"

namespace ingot {
namespace {

constexpr char kPlainRows = 0;  // A block's first byte.
constexpr char kConstant = 0;   // A column's first byte is one of these three.
constexpr char kVarying = 1;
constexpr char kGapped = 2;  // Varying, with its values from kAboveGap up stored less a number.

// In an index, the last column is below this for the default graph, and far above for any other.
// With that gap closed, a few named graphs cost a few bits and not the width of an id.
constexpr uint64_t kAboveGap = 4;

// Numbers are packed in groups that each have their own width, so one outlier costs little.
constexpr size_t kGroup = 32;
// Up to this width, one unaligned 64-bit access reaches all of a number.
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
  // Each put waits for the one before it, so narrow numbers go in several at a time.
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

// Overwrites `values`.
INGOT_KERNEL char* PackNumbers(uint64_t* values, size_t count, char* to) {
  if (count == 0) return to;
  uint64_t least = values[0];
  uint64_t varying = 0;
  for (size_t i = 0; i < count; ++i) {
    least = std::min(least, values[i]);
    varying |= values[i] ^ values[0];
  }
  const int shift = varying == 0 ? 0 : std::countr_zero(varying);
  to = PutVarint(to, least);
  *to++ = static_cast<char>(shift);
  for (size_t start = 0; start < count; start += kGroup) {
    const size_t size = std::min(kGroup, count - start);
    uint64_t* const group = values + start;
    uint64_t all = 0;
    for (size_t i = 0; i < size; ++i) all |= group[i] = (group[i] - least) >> shift;
    const unsigned width = BitWidth(all) > kMaxPackedBits ? 64 : BitWidth(all);
    *to++ = static_cast<char>(width);
    to = PackGroup(group, size, width, to);
  }
  return to;
}

// Returns where the numbers end, or null if they are malformed.
INGOT_KERNEL const char* UnpackGroups(const char* from, const char* end, size_t count,
                                      uint64_t least, unsigned shift, uint64_t* values) {
  for (size_t start = 0; start < count; start += kGroup) {
    if (from == end) return nullptr;
    const size_t size = std::min(kGroup, count - start);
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
        group[i] = ((pair & mask) << shift) + least;
        group[i + 1] = ((pair >> width & mask) << shift) + least;
      }
    }
    for (; i < size; ++i) {
      group[i] =
          ((LoadAs<uint64_t>(from + i * width / 8) >> (i * width % 8) & mask) << shift) + least;
    }
    from += bytes;
  }
  return from;
}

void UnpackNumbers(ByteReader& from, size_t count, uint64_t* values) {
  if (count == 0) return;
  const uint64_t least = from.Varint();
  const unsigned shift = from.Fixed<uint8_t>();
  ByteReader::Require(shift < 64);
  const std::string_view rest = from.rest();
  const char* const end =
      UnpackGroups(rest.data(), rest.data() + rest.size(), count, least, shift, values);
  ByteReader::Require(end != nullptr);
  from.Bytes(static_cast<size_t>(end - rest.data()));
}

bool AllEqual(const uint64_t* values, size_t count) {
  return values[count - 1] == values[0] && VaryingBits(values, count) == 0;
}

INGOT_KERNEL void Fill(uint64_t* values, size_t count, uint64_t value) {
  std::fill_n(values, count, value);
}

// By how much the values from kAboveGap up can be lowered. Zero unless there are others too.
INGOT_KERNEL uint64_t GapIn(const uint64_t* values, size_t count) {
  uint64_t low = 0;
  for (size_t i = 0; i < count; ++i) low |= values[i] < kAboveGap ? 1 : 0;
  if (low == 0) return 0;
  uint64_t gap = ~uint64_t{0};
  // The low values wrap around to the top.
  for (size_t i = 0; i < count; ++i) gap = std::min(gap, values[i] - kAboveGap);
  return gap >= 0 - kAboveGap ? 0 : gap - gap % kAboveGap;
}

INGOT_KERNEL void AddAboveGap(uint64_t amount, const uint64_t* from, size_t count, uint64_t* to) {
  for (size_t i = 0; i < count; ++i) to[i] = from[i] + (from[i] < kAboveGap ? 0 : amount);
}

// A row "continues" while its columns so far equal those of the row before it. Its value in the
// next column is then no smaller than that row's, and is stored as the difference. Other rows'
// values are stored whole.
class Continuing {
 public:
  explicit Continuing(size_t rows) : rows_(rows), count_(rows - 1) {
    std::fill_n(flags_, rows, uint8_t{1});
    flags_[0] = 0;
  }

  size_t count() const { return count_; }

  // Both arrays need room for one value more than they get.
  void Split(const uint64_t* column, uint64_t* deltas, uint64_t* whole) const {
    *whole++ = column[0];
    if (count_ == rows_ - 1) {
      for (size_t i = 1; i < rows_; ++i) deltas[i - 1] = column[i] - column[i - 1];
      return;
    }
    // Writes to both and advances one, because a branch here could not be predicted.
    for (size_t i = 1, d = 0; i < rows_; ++i) {
      const uint64_t value = column[i];
      deltas[d] = value - column[i - 1];
      whole[i - 1 - d] = value;
      d += flags_[i];
    }
  }

  void Join(const uint64_t* deltas, const uint64_t* whole, uint64_t* column) const {
    uint64_t value = column[0] = whole[0];
    if (count_ == rows_ - 1) {
      for (size_t i = 1; i < rows_; ++i) column[i] = value += deltas[i - 1];
      return;
    }
    for (size_t i = 1, d = 0; i < rows_; ++i) {
      const uint64_t keep = uint64_t{0} - flags_[i];
      column[i] = value = (value & keep) + ((deltas[d] & keep) | (whole[i - d] & ~keep));
      d += flags_[i];
    }
  }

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
  Continuing continuing(rows.size);
  uint64_t deltas[kRowsPerBlock + 1];
  uint64_t whole[kRowsPerBlock + 1];
  const uint64_t* previous = nullptr;
  uint64_t lowered[kRowsPerBlock];
  for (size_t c = 0; c < kColumns; ++c) {
    const uint64_t* column = rows.column[c];
    if (AllEqual(column, rows.size)) {
      *to++ = kConstant;
      to = PutVarint(to, column[0]);
      continue;
    }
    const uint64_t gap = c == kColumns - 1 ? GapIn(column, rows.size) : 0;
    *to++ = gap == 0 ? kVarying : kGapped;
    if (gap != 0) {
      to = PutVarint(to, gap);
      AddAboveGap(0 - gap, column, rows.size, lowered);
      column = lowered;
    }
    if (previous != nullptr) continuing.Narrow(previous);
    continuing.Split(column, deltas, whole);
    to = PackNumbers(whole, rows.size - continuing.count(), to);
    to = PackNumbers(deltas, continuing.count(), to);
    previous = column;
  }
  return static_cast<size_t>(to - start);
}

void DecodeRowBlock(std::string_view block, uint64_t count, Rows& rows) {
  ByteReader from(block);
  ByteReader::Require(from.Fixed<char>() == kPlainRows && count > 0 && count <= kRowsPerBlock);
  Continuing continuing(count);
  uint64_t deltas[kRowsPerBlock + 1];
  uint64_t whole[kRowsPerBlock + 1];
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
    UnpackNumbers(from, count - continuing.count(), whole);
    UnpackNumbers(from, continuing.count(), deltas);
    whole[count - continuing.count()] = deltas[continuing.count()] = 0;  // Join reads past the end.
    continuing.Join(deltas, whole, column);
    if (gap != 0) AddAboveGap(gap, column, count, column);
    previous = column;
  }
  ByteReader::Require(from.rest().empty());
  rows.Resize(rows.size() + count);
}

}  // namespace ingot
