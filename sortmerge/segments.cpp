#include "sortmerge/segments.h"

#include "base/bytes.h"

namespace ingot {
namespace {

// Hashes a row. Only the low 32 bits of each column are used, because they vectorize well.
[[gnu::always_inline]] inline uint32_t HashRow(const RowSpan& rows, size_t i) {
  const auto low = [&](size_t c) { return static_cast<uint32_t>(rows.column[c][i]); };
  const uint32_t sum = low(0) * 0x9e3779b1 + low(1) * 0x85ebca77 + low(2) * 0xc2b2ae3d + low(3);
  return (sum ^ sum >> 15) * 0x27d4eb2f;
}

constexpr uint32_t kBoundaryThreshold = 1U << 18;

INGOT_KERNEL uint32_t MinRowHash(RowSpan rows) {
  uint32_t minimum = UINT32_MAX;
  for (size_t i = 0; i < rows.size; ++i) minimum = std::min(minimum, HashRow(rows, i));
  return minimum;
}

}  // namespace

size_t FindSegmentStart(RowSpan rows) {
  if (MinRowHash(rows) >= kBoundaryThreshold) return rows.size;
  size_t i = 0;
  while (HashRow(rows, i) >= kBoundaryThreshold) ++i;
  return i;
}

RowSpan KeyRangeWriter::Add(RowSpan rows) {
  size_t first = tracker_.in_range() ? 0 : rows.size;
  size_t at = 0;
  for (size_t search = 0; at < rows.size; search = at + 1) {
    const size_t boundary = search + FindSegmentStart(rows.From(search));
    if (tracker_.in_range()) writer_.Add(rows.From(at).First(boundary - at));
    at = boundary;
    if (at == rows.size) break;
    writer_.EndBlock();
    done_ = !tracker_.EnterSegment(RowKey(rows[at]));
    if (done_) break;
    first = std::min(first, at);
  }
  first = std::min(first, at);
  return rows.From(first).First(at - first);
}

}  // namespace ingot
