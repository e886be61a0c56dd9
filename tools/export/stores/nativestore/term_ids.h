#pragma once

// A NativeStore numbers the used terms from 1, in the order of the image's ids.

#include <cstdint>
#include <optional>

#include "base/table/row_table.h"
#include "format/image/index_order.h"

namespace ingot::nativestore {

struct TermIds {
  uint64_t count = 0;
  // Rows of (the image's id, the store's id). It is empty if every term keeps its id.
  Table map;

  bool unchanged() const { return map.parts.empty(); }
};

// Translates ids in both directions, which is fastest if they ascend. Not thread-safe.
class TermIdCursor {
 public:
  // Requires: `ids` outlives this object.
  TermIdCursor(FileSystem& files, const TermIds& ids)
      : ids_(ids), reader_(files, ids.map), cursor_(reader_) {}
  TermIdCursor(const TermIdCursor&) = delete;

  // Returns nullopt if the term is not used.
  std::optional<Id> ToStore(Id image_id) {
    if (ids_.unchanged()) return image_id <= ids_.count ? std::optional(image_id) : std::nullopt;
    cursor_.Seek({image_id});
    const RowSpan rows = cursor_.Peek();
    return !rows.empty() && rows[0][0] == image_id ? std::optional(rows[0][1]) : std::nullopt;
  }

  // Requires: `store_id` is that of a term.
  Id ToImage(Id store_id) {
    if (ids_.unchanged()) return store_id;
    cursor_.SeekOrdinal(store_id - 1);
    return cursor_.Peek()[0][0];
  }

 private:
  const TermIds& ids_;
  TableReader reader_;
  RowCursor cursor_;
};

}  // namespace ingot::nativestore
