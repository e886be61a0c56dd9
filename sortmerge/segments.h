#pragma once

// Decides which items start a segment (docs/format.md, "Segments"). The bytes of an image depend on
// these functions.

#include <string_view>

#include "base/hash.h"
#include "base/table/row_table.h"
#include "sortmerge/key_ranges.h"

namespace ingot {

// The probability is proportional to the length, so a segment has about 512 KB of strings.
inline bool StartsSegment(std::string_view text) { return Checksum(text) >> 45 < text.size(); }

// Returns the index of the first row that starts a segment, or the number of rows. On average, one
// row in 16,384 starts a segment.
size_t FindSegmentStart(RowSpan rows);

// Writes the rows of a merge that belong to a key range, and ends a block at each segment boundary.
// Not thread-safe.
class KeyRangeWriter {
 public:
  KeyRangeWriter(const KeyRange& range, NewFile new_file)
      : tracker_(range), writer_(std::move(new_file)) {}

  // Returns the rows that were written. Requires: !done().
  RowSpan Add(RowSpan rows);
  bool done() const { return done_; }
  [[nodiscard]] Table Finish() && { return std::move(writer_).Finish(); }

 private:
  KeyRangeTracker tracker_;
  RowWriter writer_;
  bool done_ = false;
};

}  // namespace ingot
