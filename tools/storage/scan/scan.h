#pragma once

// `ingot scan`: verifies an image, and determines how each damaged table can be repaired.

#include <optional>
#include <string>
#include <vector>

#include "format/image/manifest.h"
#include "tools/storage/scan/content_check.h"
#include "tools/storage/scan/part_check.h"

namespace ingot {

// How a table can be repaired, from the best case to the worst.
enum class RepairMethod : uint8_t {
  kNotNeeded,
  kParity,          // Its parts and their parity files restore each other.
  kRebuild,         // It is rebuilt from an index that is intact or that parity restores.
  kCombineIndexes,  // No index is intact, but together they may still hold every statement.
  kImpossible,
};

struct TableScan {
  std::string name;
  Table table;  // Its parts have the paths from which they were read.
  std::vector<PartCheck> parts;
  TableDamage content;
  RowChecksums sums;
  bool inconsistent = false;  // It contradicts other tables, so none of its rows can be trusted.
  RepairMethod repair_method = RepairMethod::kNotNeeded;

  bool is_index() const { return FindIndexOrder(name) != nullptr; }
  // Returns the damage to its files, and then any damage to its content that this does not explain.
  std::vector<ImageDamage> AllDamage() const;
};

struct ScanReport {
  std::string image;
  std::optional<Manifest> manifest;  // If it is lost, this is empty and nothing else was checked.
  std::vector<ImageDamage> manifest_damage;  // At most one entry each for it and for its copy.
  std::vector<TableScan> tables;             // The dictionary, the counts, and then the indexes.

  bool intact() const { return repair_method() == RepairMethod::kNotNeeded; }
  // Requires: !intact().
  ImageDamage FirstDamage() const;
  // Returns the worst of the methods that the manifest and the tables need.
  RepairMethod repair_method() const;
};

// Checks every byte of an image, and that its tables are valid and consistent. Changes nothing and
// needs no lock. Damage is reported, not thrown. Throws Error if `image` is not an image.
ScanReport ScanImage(Job& job, const std::string& image);

// The first step of ScanImage, which leaves `tables` empty. Checks the manifest against its copy,
// and takes it from either file or from the intact parts of both. Throws Error if `image` is not an
// image, or has a newer format.
ScanReport CheckManifests(FileSystem& files, const std::string& image);

// Checks the content of `report.tables` again, after the paths of their parts were changed.
void ScanContent(Job& job, ScanReport& report);

// Formats the report as text: a column for each index, the damage, and what can be done about it.
std::string DescribeScan(const ScanReport& report);

}  // namespace ingot
