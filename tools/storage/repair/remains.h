#pragma once

// What is left of a damaged image.

#include "loader/build/add_table.h"
#include "runtime/workspace.h"
#include "tools/storage/repair/repair.h"
#include "tools/storage/scan/scan.h"

namespace ingot {

// Restores the damaged files into `workspace` as far as parity allows, points the tables of
// `report` at those, and checks their content again. Returns the files that are as they once were.
// Throws Error if the manifest is lost.
StagedFiles ApplyParity(Workspace& workspace, ScanReport& report);

// Whether all its rows are there and can be trusted.
inline bool IsSound(const TableScan& scan) { return scan.content.count == 0; }

// The statements that some index still has, and whose terms the dictionary still has. Their ids are
// those in a dictionary without the lost terms.
struct Remains {
  static const IndexOrder& Order() { return *FindIndexOrder("pso"); }

  Table statements;
  Loss loss;
};
Remains GatherRemains(Workspace& workspace, const ScanReport& report);

}  // namespace ingot
