#include "sortmerge/row_merger.h"

#include <algorithm>

namespace ingot {

RowMerger::RowMerger(std::span<const TableReader> tables, const Row& from, size_t read_ahead) {
  cursors_.reserve(tables.size());
  for (const TableReader& table : tables) cursors_.emplace_back(table, read_ahead).Seek(from);
}

RowSpan RowMerger::Next() {
  if (next_ == sorted_.size()) {
    TakeBatch();
    if (batch_.size() <= 1) return batch_.empty() ? RowSpan() : batch_[0];
    RowBounds bounds;
    size_t size = 0;
    for (const RowSpan& rows : batch_) {
      bounds.Include(rows);
      size += rows.size;
    }
    sorted_.Reset(bounds, size);
    for (const RowSpan& rows : batch_) sorted_.Add(rows);
    sorted_.Sort();
    next_ = 0;
  }
  sorted_.Read(next_, rows_);
  next_ += rows_.size();
  return rows_.span();
}

void RowMerger::TakeBatch() {
  batch_.clear();
  std::erase_if(cursors_, [](RowCursor& cursor) { return cursor.Peek().empty(); });
  if (cursors_.empty()) return;
  // No unread row can be below the minimum of the cursors' last buffered rows.
  Row bound = cursors_[0].Peek(RowCursor::kMaxPeek).back();
  for (RowCursor& cursor : cursors_) {
    bound = std::min(bound, cursor.Peek(RowCursor::kMaxPeek).back());
  }
  for (RowCursor& cursor : cursors_) {
    const RowSpan rows = cursor.Peek();
    if (bound < rows[0]) continue;
    batch_.push_back(rows.First(rows.UpperBound(bound)));
    cursor.Skip(batch_.back().size);
  }
}

}  // namespace ingot
