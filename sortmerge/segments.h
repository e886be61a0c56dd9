#pragma once

// A segment is a sequence of sorted items that starts at an item chosen by its hash
// (docs/format.md, "Segments"). No block spans two segments, so the output is the same however a
// merge is divided. The bytes of an image depend on these functions.

#include <string_view>

#include "base/hash.h"
#include "base/table/row_table.h"
#include "sortmerge/key_ranges.h"

namespace ingot {

// A string starts a segment with probability size / 2^19, so a segment has about 512 KB of strings.
inline bool StartsSegment(std::string_view text) { return Checksum(text) >> 45 < text.size(); }

// Returns the index of the first row that starts a segment, or the number of rows. On average, one
// row in 16,384 starts a segment.
size_t FindSegmentStart(RowSpan rows);

// Writes the segments that start in a key range (see KeyRange), and ends a block after each. It
// skips the rows before its first segment, unless the range is the first, and continues past the
// range's end until done(). Not thread-safe.
class KeyRangeWriter {
 public:
  KeyRangeWriter(const KeyRange& range, NewFile new_file)
      : tracker_(range), writer_(std::move(new_file)) {}

  // Returns the part of `rows` that was written, which may be empty. Requires: !done().
  RowSpan Add(RowSpan rows);
  bool done() const { return done_; }
  [[nodiscard]] Table Finish() && { return std::move(writer_).Finish(); }

 private:
  KeyRangeTracker tracker_;
  RowWriter writer_;
  bool done_ = false;
};

}  // namespace ingot
