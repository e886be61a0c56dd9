#pragma once

// Divides the statements of an export among files of about equal size (docs/export.md,
// "Splitting").

#include <optional>
#include <vector>

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/selection.h"

namespace ingot::split {

// The names of the files have four digits.
inline constexpr uint64_t kMaxFiles = 9999;

// Returns whether the selected statements are dense enough among their rows to be divided evenly.
// If they are not, they must be sorted into a table of their own first.
bool CanPartition(const Selection& selection, uint64_t files);

// Lists the statements of one file after another, each in the order of the original selection.
// Statements that are connected by blank nodes are in the same file.
class Partition {
 public:
  // Logs a warning if blank nodes make the files unequal. Requires: CanPartition(selection, files).
  Partition(Workspace& workspace, const Image& image, const Selection& selection, uint64_t files);
  Partition(const Partition&) = delete;

  const Selection& selection() const { return selection_; }
  // The ordinal in selection() at which each file starts, followed by the end.
  const std::vector<uint64_t>& starts() const { return starts_; }

 private:
  Table table_;
  std::optional<TableReader> reader_;
  Selection selection_;
  std::vector<uint64_t> starts_;
};

}  // namespace ingot::split
