#pragma once

// Recovers as much of a damaged image as possible, for both Repair and Salvage.

#include "loader/build/add_table.h"
#include "runtime/workspace.h"
#include "tools/storage/repair/repair.h"
#include "tools/storage/scan/scan.h"

namespace ingot {

// Restores the damaged files into `workspace` as far as parity allows, points the tables of
// `report` at the restored files, and checks their content again. Returns the files that were
// restored exactly. Throws Error if the manifest is lost.
StagedFiles RestoreFromParity(Workspace& workspace, ScanReport& report);

// Returns whether all items of the table are readable, valid and consistent with the other tables.
inline bool HasValidContent(const TableScan& scan) { return scan.content.count == 0; }

// The statements that survive in some index and whose terms survive in the dictionary. Their ids
// refer to a dictionary from which the lost terms have been removed.
struct SurvivingData {
  static const IndexOrder& Order() { return *FindIndexOrder("pso"); }

  Table statements;
  DataLoss loss;
};
SurvivingData CollectSurvivingData(Workspace& workspace, const ScanReport& report);

}  // namespace ingot
