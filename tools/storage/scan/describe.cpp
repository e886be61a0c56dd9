// Formats a ScanReport as text (scan.h).

#include <fmt/core.h>

#include "tools/storage/scan/scan.h"

namespace ingot {
namespace {

std::string IndexTable(const ScanReport& report) {
  std::string text;
  const auto line = [&](std::string_view title, const auto& cell) {
    text += fmt::format("  {:<16}", title);
    for (const TableScan& scan : report.tables) {
      if (scan.is_index()) text += fmt::format("{:>16}", cell(scan));
    }
    text += '\n';
  };
  const auto with_status = [](Status status) {
    return [status](const TableScan& scan) {
      return FormatCount(scan.sums.by_status[static_cast<size_t>(status)]);
    };
  };
  line("", [](const TableScan& scan) { return scan.name; });
  line("statements", [](const TableScan& scan) {
    const auto [read_only, plain, inferred] = scan.sums.by_status;
    return FormatCount(read_only + plain + inferred);
  });
  line("  explicit", with_status(Status::kExplicit));
  line("  read-only", with_status(Status::kReadOnly));
  line("  inferred", with_status(Status::kInferred));
  line("unusable", [](const TableScan& scan) {
    uint64_t rows = 0;
    for (const OrdinalRange& range : scan.content.unusable) rows += range.end - range.begin;
    return FormatCount(rows);
  });
  line("size", [](const TableScan& scan) { return FormatSize(scan.table.bytes()); });
  line("state",
       [](const TableScan& scan) { return scan.AllDamage().empty() ? "intact" : "DAMAGED"; });
  return text;
}

std::string OtherTables(const ScanReport& report) {
  std::string text;
  const auto line = [&](std::string_view name, bool intact, const std::string& size) {
    text += fmt::format("  {:<16}{:>16}  {}\n", name, intact ? "intact" : "DAMAGED", size);
  };
  for (const TableScan& scan : report.tables) {
    if (scan.is_index()) continue;
    line(scan.name, scan.AllDamage().empty(),
         FormatCountOf(scan.table.items(), scan.name == kDictionaryTable ? "term" : "row"));
  }
  line(kManifestName, report.manifest_damage.empty(),
       FormatCountOf(ImageFiles(*report.manifest).size(), "file"));
  return text;
}

std::string DamageLines(const std::vector<ImageDamage>& damage, std::string_view advice) {
  std::string text;
  for (const auto& [path, offset, cause] : damage) {
    text += fmt::format("{}\n", DamageError(path, offset, cause).what());
  }
  return damage.empty() ? "" : fmt::format("{}  {}\n", text, advice);
}

std::string_view DescribeRepairMethod(RepairMethod method) {
  switch (method) {
    case RepairMethod::kParity:
      return "Repair can restore this from parity.";
    case RepairMethod::kRebuild:
      return "The damage exceeds what parity restores. Repair can rebuild this from an intact "
             "index.";
    case RepairMethod::kCombineIndexes:
      return "All indexes are damaged. Repair can rebuild this if every statement survives in some "
             "index.";
    default:
      return "Repair cannot restore this.";
  }
}

std::string Summary(const ScanReport& report) {
  const RepairMethod method = report.repair_method();
  if (method == RepairMethod::kNotNeeded) return "The image is intact.\n";
  if (method <= RepairMethod::kRebuild) {
    return fmt::format("The image is damaged, but nothing is lost. Run: ingot repair {}\n",
                       report.image);
  }
  return fmt::format(
      "The image is damaged, and data may be lost. 'ingot repair {}' lists what is lost, and\n"
      "with --salvage -o NEW it saves the rest.\n",
      report.image);
}

}  // namespace

std::string DescribeScan(const ScanReport& report) {
  if (!report.manifest) {
    return DamageLines(report.manifest_damage,
                       "The other files cannot be read without the manifest. Load the data again.");
  }
  std::string damage = DamageLines(report.manifest_damage,
                                   "Repair can restore this from the manifest's other copy.");
  for (const TableScan& scan : report.tables) {
    damage += DamageLines(scan.AllDamage(), DescribeRepairMethod(scan.repair_method));
  }
  return fmt::format("{}\n{}\n{}\n{}{}", report.image, IndexTable(report), OtherTables(report),
                     damage.empty() ? "" : damage + "\n", Summary(report));
}

}  // namespace ingot
