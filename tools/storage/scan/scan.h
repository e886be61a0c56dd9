#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/image/manifest.h"
#include "tools/storage/scan/part_check.h"
#include "tools/storage/scan/row_check.h"

namespace ingot {

// What a repair can do for a table.
enum class Remedy : uint8_t {
  kNotNeeded,
  kParity,   // Its files are restored from one another.
  kRebuild,  // It is made again from an index that is whole, or that parity makes whole.
  kPiece,    // No index is whole, but together they may still hold every statement.
  kNone,
};

struct TableScan {
  std::string name;
  Table table;  // With the paths at which it was read.
  std::vector<PartCheck> parts;
  TableFlaws content;
  RowSums sums;
  bool disagrees = false;  // With other tables, so that none of its rows can be trusted.
  Remedy remedy = Remedy::kNotNeeded;

  bool is_index() const { return FindIndexOrder(name) != nullptr; }
  // The flaws of its files, and then those of its content that they don't explain.
  std::vector<Flaw> Flaws() const;
};

struct ScanReport {
  std::string image;
  std::optional<Manifest> manifest;  // Empty if it is lost, and then nothing else was checked.
  std::vector<Flaw> manifest_flaws;
  std::vector<TableScan> tables;  // The dictionary, the counts, and then the indexes.

  bool whole() const;
  // Requires: !whole().
  Flaw FirstFlaw() const;
  // The hardest that any part of the image needs.
  Remedy remedy() const;
};

// Checks every byte of an image, and that its tables are sound and agree. Changes nothing, and
// needs no lock. Damage is reported, not thrown. Throws Error if `image` is no image.
ScanReport Scan(Job& job, const std::string& image);

// Checks the content of `report.tables` again, after the paths of their parts were changed.
void ScanContent(Job& job, ScanReport& report);

// For people: a table with a column for each index, each flaw, and what can be done.
std::string DescribeScan(const ScanReport& report);

}  // namespace ingot
