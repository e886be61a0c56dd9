#include "format/image/cached_rows.h"

#include <algorithm>

#include "base/error.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr uint64_t kCachedBlockBytes = kRowsPerBlock * sizeof(Row) + kKiB;
// With more, keeping them in order would cost more than reading one again.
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
  const auto kept = std::ranges::partition_point(
      blocks_, [&](const BlockPointer& block) { return block->end() <= ordinal; });
  return kept != blocks_.end() && (*kept)->start <= ordinal ? *kept : Read(ordinal);
}

CachedRows::BlockPointer CachedRows::Find(const Row& row) {
  const auto kept = std::ranges::partition_point(
      blocks_, [&](const BlockPointer& block) { return block->rows.span().back() < row; });
  const uint64_t known_below = kept == blocks_.begin() ? 0 : kept[-1]->end();
  if (known_below == size_) return nullptr;
  if (kept != blocks_.end() && ((*kept)->start == known_below || (*kept)->rows.span()[0] <= row)) {
    return *kept;
  }
  file_->SeekKey(RowKey(row));
  BlockPointer block = At(file_->start());
  return block->rows.span().back() < row ? At(block->end()) : block;
}

CachedRows::BlockPointer CachedRows::Read(uint64_t ordinal) {
  BlockPointer block;
  if (blocks_.size() == max_blocks_) {
    // Any will do: sweeps over more than is kept would miss every time if the oldest went.
    const uint64_t victim = (++reads_ * 0x9e3779b97f4a7c15 >> 32) % max_blocks_;
    if (blocks_[victim].use_count() == 1) block = std::move(blocks_[victim]);
    blocks_.erase(blocks_.begin() + static_cast<ptrdiff_t>(victim));
  }
  if (!block) block = std::make_shared<Block>(Block{Rows(kRowsPerBlock)});
  file_->SeekOrdinal(ordinal);
  block->start = file_->start();
  block->rows.Resize(0);
  try {
    DecodeRowBlock(file_->Read(), file_->entry().items, block->rows);
  } catch (const DecodeError& error) {
    file_->ThrowDamaged(error.what());
  }
  blocks_.insert(std::ranges::upper_bound(blocks_, block->start, {}, &Block::start), block);
  return block;
}

void CachedRows::Cursor::Seek(const Row& row) {
  if (!block_ || row < block_->rows.span()[0] || block_->rows.span().back() < row) {
    block_ = all_->Find(row);
  }
  const RowSpan rows = block_ ? block_->rows.span() : RowSpan();
  rest_ = block_ ? rows.From(rows.LowerBound(row)) : rows;
}

void CachedRows::Cursor::SeekOrdinal(uint64_t ordinal) {
  block_ = all_->At(ordinal);
  rest_ = block_ ? block_->rows.span().From(ordinal - block_->start) : RowSpan();
}

}  // namespace ingot
