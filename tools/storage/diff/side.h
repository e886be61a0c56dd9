#pragma once

// The representation of the two images in a diff, and helpers that all of its stages use.

#include <array>

#include "base/table/row_table.h"
#include "format/image/image.h"
#include "runtime/workspace.h"

namespace ingot::diff {

inline constexpr IndexOrder kOrder = kIndexOrders[0];
static_assert(kOrder.name == "pso", "every image has it");

// The statements of one image as two tables with corresponding rows: one in the image's original
// ids, and one in joint ids. A term has the same joint id in both images, and joint ids have the
// same order as the terms.
struct Side {
  const Image* image = nullptr;
  bool inferred = false;  // Whether inferred statements are compared.
  const TableReader* original = nullptr;
  const TableReader* joint = nullptr;
};
using Sides = std::array<Side, 2>;

// Returns each side's rows in joint ids, or no tables if the dictionaries are equal. It makes one
// pass over the rows for each range of terms whose id map fits in memory.
std::vector<Table> TranslateToJointIds(Workspace& workspace, const Sides& sides,
                                       uint64_t max_map_range_terms);

// Iterates over the compared statements of a side in the rows [from, to).
class SideCursor {
 public:
  SideCursor(const Side& side, uint64_t from, uint64_t to)
      : side_(side), original_(*side.original), joint_(*side.joint), ordinal_(from), to_(to) {
    joint_.SeekOrdinal(from);
    SkipExcludedRows();
  }

  bool AtEnd() const { return ordinal_ >= to_; }
  void Next() {
    joint_.Skip(1);
    ++ordinal_;
    SkipExcludedRows();
  }

  uint64_t ordinal() const { return ordinal_; }
  // Returns the current row in joint ids, without its status.
  const Row& key() const { return key_; }
  // The original row is read on demand, because most rows are equal on both sides.
  Row OriginalRow() {
    original_.SeekOrdinal(ordinal_);
    return original_.Peek()[0];
  }

  static Row WithoutStatus(Row row) {
    row.back() = row.back() >> kStatusBits << kStatusBits;
    return row;
  }

 private:
  void SkipExcludedRows() {
    for (; !AtEnd(); ++ordinal_, joint_.Skip(1)) {
      const Row row = joint_.Peek()[0];
      key_ = WithoutStatus(row);
      if (side_.inferred || StatusOf(row.back()) != Status::kInferred) return;
    }
  }

  const Side& side_;
  RowCursor original_;
  RowCursor joint_;
  uint64_t ordinal_;
  uint64_t to_;
  Row key_{};
};

// The memory for the cursors and writers of one task.
inline constexpr uint64_t kTaskBytes = 3 * kMiB;

// Plans a stage that scans `items` in tasks that are short enough to stop promptly between them.
inline Stage PlanScanStage(Workspace& workspace, std::string name, std::string phase,
                           uint64_t items, uint64_t task_bytes = kTaskBytes) {
  constexpr uint64_t kMaxTaskItems = uint64_t{1} << 23;
  // Half of the memory is left for data that the tasks share.
  const size_t workers = workspace.job().WorkersFor(2 * task_bytes);
  const uint64_t task_items =
      std::max(workspace.tuning().min_task_items, std::min(items / (8 * workers), kMaxTaskItems));
  return {std::move(name), std::move(phase), "", (items + task_items - 1) / task_items, workers};
}

}  // namespace ingot::diff
