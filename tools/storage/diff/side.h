#pragma once

#include <array>

#include "base/table/row_table.h"
#include "format/image/image.h"
#include "runtime/workspace.h"

namespace ingot::diff {

inline constexpr IndexOrder kOrder = kIndexOrders[0];
static_assert(kOrder.name == "pso", "every image has it");

// The statements of one image, twice: row by row the same, in its own ids and in joint ids.
// A term has the same joint id in both images, and joint ids rise with the terms.
struct Side {
  const Image* image = nullptr;
  bool inferred = false;  // Whether the inferred rows count.
  const TableReader* own = nullptr;
  const TableReader* joint = nullptr;
};
using Sides = std::array<Side, 2>;

// Walks the statements of a side that count, among the rows from `from` to `to`.
class SideCursor {
 public:
  SideCursor(const Side& side, uint64_t from, uint64_t to)
      : side_(side), own_(*side.own), joint_(*side.joint), ordinal_(from), to_(to) {
    joint_.SeekOrdinal(from);
    Settle();
  }

  bool AtEnd() const { return ordinal_ >= to_; }
  void Next() {
    joint_.Skip(1);
    ++ordinal_;
    Settle();
  }

  uint64_t ordinal() const { return ordinal_; }
  // In joint ids, without the status.
  const Row& key() const { return key_; }
  // Read only when asked for, as most rows are the same on both sides.
  Row OwnRow() {
    own_.SeekOrdinal(ordinal_);
    return own_.Peek()[0];
  }

  static Row WithoutStatus(Row row) {
    row.back() = row.back() >> kStatusBits << kStatusBits;
    return row;
  }

 private:
  void Settle() {
    for (; !AtEnd(); ++ordinal_, joint_.Skip(1)) {
      const Row row = joint_.Peek()[0];
      key_ = WithoutStatus(row);
      if (side_.inferred || StatusOf(row.back()) != Status::kInferred) return;
    }
  }

  const Side& side_;
  RowCursor own_;
  RowCursor joint_;
  uint64_t ordinal_;
  uint64_t to_;
  Row key_{};
};

// A RowWriter that takes one row at a time.
class RowSink {
 public:
  explicit RowSink(Task& task) : writer_(task.new_file()) {}

  void Add(const Row& row) {
    rows_.Add(row);
    if (!rows_.full()) return;
    writer_.Add(rows_.span());
    rows_.Resize(0);
  }

  [[nodiscard]] Table Finish() && {
    writer_.Add(rows_.span());
    return std::move(writer_).Finish();
  }

 private:
  RowWriter writer_;
  Rows rows_{kRowsPerBlock};
};

// The cursors and writers of one task.
inline constexpr uint64_t kTaskBytes = 3 * kMiB;

// A stage that shares out a walk over `items`, in tasks short enough to stop between them.
inline Stage WalkStage(Workspace& workspace, std::string name, std::string phase, uint64_t items,
                       uint64_t task_bytes = kTaskBytes) {
  constexpr uint64_t kMaxTaskItems = uint64_t{1} << 23;
  // Half of the memory is left for what the tasks share.
  const size_t workers = workspace.job().WorkersFor(2 * task_bytes);
  const uint64_t task_items =
      std::max(workspace.tuning().min_task_items, std::min(items / (8 * workers), kMaxTaskItems));
  return {std::move(name), std::move(phase), "", (items + task_items - 1) / task_items, workers};
}

}  // namespace ingot::diff
