#include "base/row_table.h"

#include <algorithm>

#include "base/error.h"

namespace ingot {

RowWriter::RowWriter(NewFile new_file)
    : blocks_(std::move(new_file)),
      encoded_(std::make_unique_for_overwrite<char[]>(kMaxRowBlockBytes)) {}

void RowWriter::Add(RowSpan rows) {
  while (!rows.empty()) {
    const size_t count = std::min(rows.size, kRowsPerBlock - pending_.size());
    if (count == kRowsPerBlock) {
      WriteBlock(rows.First(count));
    } else {
      pending_.Add(rows.First(count));
      if (pending_.full()) EndBlock();
    }
    rows = rows.From(count);
  }
}

void RowWriter::EndBlock() {
  if (pending_.size() > 0) WriteBlock(pending_.span());
  pending_.Resize(0);
}

Table RowWriter::Finish() && {
  EndBlock();
  return std::move(blocks_).Finish();
}

void RowWriter::WriteBlock(RowSpan rows) {
  blocks_.Add(RowKey(rows[0]), rows.size, {encoded_.get(), EncodeRowBlock(rows, encoded_.get())});
}

void RowCursor::Seek(const Row& row) {
  const RowSpan held = rows_.span();
  if (held.empty() || row <= held[0] || held.back() < row) {
    blocks_.SeekKey(RowKey(row));
    if (blocks_.AtEnd()) return;
    const bool in_hand = held.size == blocks_.entry().items && end_ == blocks_.start() + held.size;
    if (!in_hand) Restart();
  }
  next_ = rows_.span().LowerBound(row);
}

void RowCursor::SeekOrdinal(uint64_t ordinal) {
  ordinal = std::min(ordinal, reader_->items());
  if (ordinal > end_ || ordinal < end_ - rows_.size()) {
    blocks_.SeekOrdinal(ordinal);
    Restart();
  }
  next_ = rows_.size() - (end_ - ordinal);
}

void RowCursor::Restart() {
  rows_.Resize(next_ = 0);
  end_ = blocks_.AtEnd() ? reader_->items() : blocks_.start();
  // Only the block that a seek finds is cached: a long walk would push out all else.
  if (!blocks_.AtEnd()) blocks_.Keep(ReadBlock());
}

std::string_view RowCursor::ReadBlock() {
  const RowSpan rest = rows_.span().From(next_);
  rows_.Resize(next_ = 0);
  rows_.Add(rest);
  blocks_.SeekOrdinal(end_);
  const std::string_view block = blocks_.Read();
  try {
    DecodeRowBlock(block, blocks_.entry().items, rows_);
  } catch (const DecodeError& error) {
    blocks_.ThrowDamaged(error.what());
  }
  end_ += blocks_.entry().items;
  return block;
}

}  // namespace ingot
