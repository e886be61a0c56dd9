#include "format/image/cached_rows.h"

#include <algorithm>

#include "base/table/row_table.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr uint64_t kCachedBlockBytes = kRowsPerBlock * sizeof(Row) + kKiB;
// With more blocks, inserting into the sorted cache would cost more than reading a block again.
constexpr uint64_t kMaxCachedBlocks = 4096;

}  // namespace

CachedRows::CachedRows(const TableReader& table, uint64_t memory_bytes)
    : file_(std::in_place, table, 32 * kKiB),
      size_(table.items()),
      max_blocks_(std::clamp<uint64_t>(memory_bytes / kCachedBlockBytes, 2, kMaxCachedBlocks)) {}

CachedRows::CachedRows(Rows rows) : size_(rows.size()) {
  if (size_ > 0) blocks_.push_back(std::make_shared<Block>(Block{std::move(rows)}));
}

CachedRows::BlockPointer CachedRows::At(uint64_t ordinal) {
  if (ordinal >= size_) return nullptr;
  const auto cached = std::ranges::partition_point(
      blocks_, [&](const BlockPointer& block) { return block->end() <= ordinal; });
  return cached != blocks_.end() && (*cached)->start <= ordinal ? *cached : Read(ordinal);
}

CachedRows::BlockPointer CachedRows::Find(const Row& row) {
  const auto cached = std::ranges::partition_point(
      blocks_, [&](const BlockPointer& block) { return block->rows.span().back() < row; });
  const uint64_t gap_start = cached == blocks_.begin() ? 0 : cached[-1]->end();
  if (gap_start == size_) return nullptr;
  if (cached != blocks_.end() &&
      ((*cached)->start == gap_start || (*cached)->rows.span()[0] <= row)) {
    return *cached;
  }
  file_->SeekKey(RowKey(row));
  BlockPointer block = At(file_->start());
  return block->rows.span().back() < row ? At(block->end()) : block;
}

CachedRows::BlockPointer CachedRows::Read(uint64_t ordinal) {
  BlockPointer block;
  if (blocks_.size() == max_blocks_) {
    // Eviction is random. Evicting the oldest block would make a repeated scan of a table that is
    // larger than the cache miss every time.
    const uint64_t victim = (++reads_ * 0x9e3779b97f4a7c15 >> 32) % max_blocks_;
    if (blocks_[victim].use_count() == 1) block = std::move(blocks_[victim]);
    blocks_.erase(blocks_.begin() + static_cast<ptrdiff_t>(victim));
  }
  if (!block) block = std::make_shared<Block>(Block{Rows(kRowsPerBlock)});
  file_->SeekOrdinal(ordinal);
  block->start = file_->start();
  block->rows.Resize(0);
  ReadRowBlock(*file_, block->rows);
  blocks_.insert(std::ranges::upper_bound(blocks_, block->start, {}, &Block::start), block);
  return block;
}

void CachedRows::Cursor::Seek(const Row& row) {
  if (!block_ || row < block_->rows.span()[0] || block_->rows.span().back() < row) {
    block_ = table_->Find(row);
  }
  const RowSpan rows = block_ ? block_->rows.span() : RowSpan();
  remaining_ = block_ ? rows.From(rows.LowerBound(row)) : rows;
}

void CachedRows::Cursor::SeekOrdinal(uint64_t ordinal) {
  block_ = table_->At(ordinal);
  remaining_ = block_ ? block_->rows.span().From(ordinal - block_->start) : RowSpan();
}

}  // namespace ingot
