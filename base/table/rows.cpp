#include "base/table/rows.h"

#include <bit>
#include <cstring>

#include "base/bytes.h"

namespace ingot {
namespace {

template <class Before>
size_t CountWhile(const RowSpan& rows, Before before) {
  size_t low = 0;
  for (size_t high = rows.size; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (before(rows[middle])) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace

size_t RowSpan::LowerBound(const Row& row) const {
  return CountWhile(*this, [&](const Row& other) { return other < row; });
}

size_t RowSpan::UpperBound(const Row& row) const {
  return CountWhile(*this, [&](const Row& other) { return other <= row; });
}

void Rows::Add(RowSpan rows) {
  if (rows.empty()) return;
  for (size_t c = 0; c < kColumns; ++c) {
    std::memmove(column(c) + size_, rows.column[c], rows.size * sizeof(uint64_t));
  }
  size_ += rows.size;
}

std::string RowKey(const Row& row) {
  std::string key;
  for (const uint64_t value : row) {
    int bytes = (71 - std::countl_zero(value)) / 8;
    key += static_cast<char>(bytes);
    while (bytes-- > 0) key += static_cast<char>(value >> (8 * bytes));
  }
  return key;
}

Row RowOfKey(std::string_view key) {
  ByteReader reader(key);
  Row row{};
  for (size_t c = 0; c < kColumns && !reader.rest().empty(); ++c) {
    for (const char byte : reader.Text()) row[c] = row[c] << 8 | static_cast<unsigned char>(byte);
  }
  return row;
}

}  // namespace ingot
