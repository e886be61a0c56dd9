#include "sortmerge/segments.h"

#include "base/bytes.h"

namespace ingot {
namespace {

// Of the low halves only, which vector instructions multiply cheaply.
[[gnu::always_inline]] inline uint32_t Mix(const RowSpan& rows, size_t i) {
  const auto low = [&](size_t c) { return static_cast<uint32_t>(rows.column[c][i]); };
  const uint32_t sum = low(0) * 0x9e3779b1 + low(1) * 0x85ebca77 + low(2) * 0xc2b2ae3d + low(3);
  return (sum ^ sum >> 15) * 0x27d4eb2f;
}

constexpr uint32_t kBorderBelow = 1U << 18;

INGOT_KERNEL uint32_t LeastMix(RowSpan rows) {
  uint32_t least = UINT32_MAX;
  for (size_t i = 0; i < rows.size; ++i) least = std::min(least, Mix(rows, i));
  return least;
}

}  // namespace

size_t FindSegmentStart(RowSpan rows) {
  if (LeastMix(rows) >= kBorderBelow) return rows.size;
  size_t i = 0;
  while (Mix(rows, i) >= kBorderBelow) ++i;
  return i;
}

RowSpan SpanWriter::Add(RowSpan rows) {
  size_t first = gate_.open() ? 0 : rows.size;
  size_t at = 0;
  for (size_t search = 0; at < rows.size; search = at + 1) {
    const size_t border = search + FindSegmentStart(rows.From(search));
    if (gate_.open()) writer_.Add(rows.From(at).First(border - at));
    at = border;
    if (at == rows.size) break;
    writer_.EndBlock();
    done_ = !gate_.PassBorder(RowKey(rows[at]));
    if (done_) break;
    first = std::min(first, at);
  }
  first = std::min(first, at);
  return rows.From(first).First(at - first);
}

}  // namespace ingot
