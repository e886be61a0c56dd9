#include "base/table/row_table.h"

#include <algorithm>

#include "base/error.h"

namespace ingot {
namespace {

// The size of a decoded block, including the padding between its columns.
constexpr uint64_t kDecodedBlockBytes = sizeof(Row) * (kRowsPerBlock + 32);
// A cursor with more cache misses than this is scanning, and would evict everything else.
constexpr size_t kMaxCachedBlocks = 512;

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
  if (buffered_.empty() || row <= buffered_[0] || buffered_.back() < row) {
    blocks_.SeekKey(RowKey(row));
    if (blocks_.AtEnd()) return;
    const bool is_buffered =
        buffered_.size == blocks_.entry().items && end_ == blocks_.start() + buffered_.size;
    if (!is_buffered) LoadCurrentBlock();
  }
  next_ = buffered_.LowerBound(row);
}

void RowCursor::SeekOrdinal(uint64_t ordinal) {
  ordinal = std::min(ordinal, reader_->items());
  if (ordinal > end_ || ordinal < end_ - buffered_.size) {
    blocks_.SeekOrdinal(ordinal);
    LoadCurrentBlock();
  }
  next_ = buffered_.size - (end_ - ordinal);
}

void RowCursor::LoadCurrentBlock() {
  buffered_ = {};
  next_ = 0;
  end_ = blocks_.AtEnd() ? reader_->items() : blocks_.start();
  if (blocks_.AtEnd()) return;
  cached_ = std::static_pointer_cast<const Rows>(blocks_.FindCached());
  if (!cached_) {
    if (blocks_cached_ == kMaxCachedBlocks || !blocks_.CanCache(kDecodedBlockBytes))
      return ReadBlock();
    ++blocks_cached_;
    const auto rows = std::make_shared<Rows>(kRowsPerBlock);
    ReadRowBlock(blocks_, *rows);
    blocks_.AddToCache(cached_ = rows, kDecodedBlockBytes);
  }
  buffered_ = cached_->span();
  end_ += buffered_.size;
}

void RowCursor::ReadBlock() {
  const RowSpan rest = buffered_.From(next_);
  rows_.Resize(next_ = 0);
  if (!rest.empty()) rows_.Add(rest);
  buffered_ = rows_.span();  // The cursor must stay consistent if the read throws.
  blocks_.SeekOrdinal(end_);
  ReadRowBlock(blocks_, rows_);
  buffered_ = rows_.span();
  end_ += blocks_.entry().items;
}

void ReadRowBlock(BlockCursor& blocks, Rows& rows) try {
  DecodeRowBlock(blocks.Read(), blocks.entry().items, rows);
} catch (const DecodeError& error) {
  blocks.ThrowDamaged(error.what());
}

}  // namespace ingot
