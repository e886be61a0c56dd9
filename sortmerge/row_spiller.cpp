#include "sortmerge/row_spiller.h"

#include <algorithm>

namespace ingot {
namespace {

// Longer runs would save little, and keep a request to stop waiting.
constexpr uint64_t kMaxRunRows = uint64_t{1} << 24;

}  // namespace

RowSpiller::RowSpiller(NewFile new_file, uint64_t memory_bytes)
    : new_file_(std::move(new_file)),
      capacity_(std::clamp<uint64_t>(memory_bytes / (2 * sizeof(Row)), 1, kMaxRunRows)) {
  for (PageArray<uint64_t>& column : columns_) column = PageArray<uint64_t>(capacity_, false);
}

std::vector<Table> RowSpiller::Finish() && {
  if (size_ > 0) Spill();
  return std::move(runs_);
}

void RowSpiller::Spill() {
  const RowSpan all{
      {columns_[0].data(), columns_[1].data(), columns_[2].data(), columns_[3].data()}, size_};
  RowBounds bounds;
  bounds.Include(all);
  packed_.Reset(bounds, size_);
  packed_.Add(all);
  packed_.Sort();
  RowWriter writer(new_file_);
  Rows rows(kRowsPerBlock);
  for (size_t from = 0; from < size_; from += rows.size()) {
    packed_.Read(from, rows);
    writer.Add(rows.span());
  }
  runs_.push_back(std::move(writer).Finish());
  size_ = 0;
}

}  // namespace ingot
