#include "sortmerge/row_spiller.h"

#include <algorithm>
#include <utility>

namespace ingot {
namespace {

// Longer runs would save little, and sorting them would delay a request to stop.
constexpr uint64_t kMaxRunRows = uint64_t{1} << 24;
// Sorting is fastest with runs of about this length, unless the merge then has too many runs.
constexpr uint64_t kFastRunRows = uint64_t{1} << 20;
constexpr uint64_t kFastMergeRuns = 128;

}  // namespace

RowSpiller::RowSpiller(NewFile new_file, uint64_t memory_bytes)
    : RowSpiller(std::move(new_file),
                 std::clamp<uint64_t>(memory_bytes / kBytesPerRow, 1, kMaxRunRows), false) {}

RowSpiller RowSpiller::ForSort(NewFile new_file, uint64_t memory_bytes, uint64_t all_rows) {
  const uint64_t rows = std::min({std::max(kFastRunRows, all_rows / kFastMergeRuns), all_rows,
                                  memory_bytes / kBytesPerRow, kMaxRunRows});
  // A buffer that will be filled may as well use huge pages.
  return {std::move(new_file), std::max<uint64_t>(rows, 1), rows >= kFastRunRows / 4};
}

RowSpiller::RowSpiller(NewFile new_file, size_t capacity, bool huge_pages)
    : new_file_(std::move(new_file)), capacity_(capacity) {
  const size_t stride = capacity + Rows::kColumnPadding;
  values_ = PageArray<uint64_t>(kColumns * stride, huge_pages);
  for (size_t c = 0; c < kColumns; ++c) columns_[c] = &values_[c * stride];
}

void RowSpiller::Drain(const std::function<void(Rows&)>& visit) {
  if (size_ == 0) return;
  Encode(columns_, size_);
  const RowSpan all{{columns_[0], columns_[1], columns_[2], columns_[3]}, std::exchange(size_, 0)};
  RowBounds bounds;
  bounds.Include(all);
  packed_.Reset(bounds, all.size);
  packed_.Add(all);
  packed_.Sort();
  for (size_t from = 0; from < all.size; from += batch_.capacity()) {
    packed_.Read(from, batch_);
    Decode(batch_);
    visit(batch_);
  }
}

std::vector<Table> RowSpiller::Finish() && {
  if (size_ > 0) Spill();
  return std::move(runs_);
}

void RowSpiller::Spill() {
  if (!new_file_) throw FullError();
  RowWriter writer(new_file_);
  Drain([&](Rows& batch) { writer.Add(batch.span()); });
  runs_.push_back(std::move(writer).Finish());
}

}  // namespace ingot
