#include "base/table/row_table.h"

#include <algorithm>

#include "base/error.h"

namespace ingot {
namespace {

// With the room between the columns.
constexpr uint64_t kDecodedBlockBytes = sizeof(Row) * (kRowsPerBlock + 32);
// A cursor that misses more is on a long pass, which would push all else out of the cache.
constexpr size_t kMaxKeptBlocks = 512;

}  // namespace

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
  if (held_.empty() || row <= held_[0] || held_.back() < row) {
    blocks_.SeekKey(RowKey(row));
    if (blocks_.AtEnd()) return;
    const bool in_hand =
        held_.size == blocks_.entry().items && end_ == blocks_.start() + held_.size;
    if (!in_hand) Restart();
  }
  next_ = held_.LowerBound(row);
}

void RowCursor::SeekOrdinal(uint64_t ordinal) {
  ordinal = std::min(ordinal, reader_->items());
  if (ordinal > end_ || ordinal < end_ - held_.size) {
    blocks_.SeekOrdinal(ordinal);
    Restart();
  }
  next_ = held_.size - (end_ - ordinal);
}

void RowCursor::Restart() {
  held_ = {};
  next_ = 0;
  end_ = blocks_.AtEnd() ? reader_->items() : blocks_.start();
  if (blocks_.AtEnd()) return;
  cached_ = std::static_pointer_cast<const Rows>(blocks_.Recall());
  if (!cached_) {
    if (kept_ == kMaxKeptBlocks || !blocks_.WouldKeep(kDecodedBlockBytes)) return ReadBlock();
    ++kept_;
    const auto rows = std::make_shared<Rows>(kRowsPerBlock);
    Decode(*rows);
    blocks_.Keep(cached_ = rows, kDecodedBlockBytes);
  }
  held_ = cached_->span();
  end_ += held_.size;
}

void RowCursor::ReadBlock() {
  const RowSpan rest = held_.From(next_);
  rows_.Resize(next_ = 0);
  if (!rest.empty()) rows_.Add(rest);
  held_ = rows_.span();  // In case the rest of this throws.
  blocks_.SeekOrdinal(end_);
  Decode(rows_);
  held_ = rows_.span();
  end_ += blocks_.entry().items;
}

void RowCursor::Decode(Rows& rows) {
  try {
    DecodeRowBlock(blocks_.Read(), blocks_.entry().items, rows);
  } catch (const DecodeError& error) {
    blocks_.ThrowDamaged(error.what());
  }
}

}  // namespace ingot
