#pragma once

// Which items start a segment (docs/format.md, "Segments"). The bytes of an image depend on this.

#include <string_view>

#include "base/hash.h"
#include "base/table/row_table.h"
#include "sortmerge/merge_plan.h"

namespace ingot {

// The chance grows with the length, so that a segment has about 512 KB of strings.
inline bool StartsSegment(std::string_view text) { return Checksum(text) >> 45 < text.size(); }

// The first of `rows` that starts a segment, or their number. One row in 16,384 does.
size_t FindSegmentStart(RowSpan rows);

// Writes those rows of a merge that belong to a span, and ends a block at each border.
// Not thread-safe.
class SpanWriter {
 public:
  SpanWriter(const KeySpan& span, NewFile new_file) : gate_(span), writer_(std::move(new_file)) {}

  // Returns the part of `rows` that it wrote. Requires: !done().
  RowSpan Add(RowSpan rows);
  bool done() const { return done_; }
  [[nodiscard]] Table Finish() && { return std::move(writer_).Finish(); }

 private:
  SpanGate gate_;
  RowWriter writer_;
  bool done_ = false;
};

}  // namespace ingot
