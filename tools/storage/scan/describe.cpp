// A scan's report in words (scan.h).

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
    for (const ItemRange& range : scan.content.unusable) rows += range.end - range.begin;
    return FormatCount(rows);
  });
  line("size", [](const TableScan& scan) { return FormatSize(scan.table.bytes()); });
  line("state", [](const TableScan& scan) { return scan.Flaws().empty() ? "whole" : "DAMAGED"; });
  return text;
}

std::string OtherTables(const ScanReport& report) {
  std::string text;
  const auto line = [&](std::string_view name, bool whole, const std::string& size) {
    text += fmt::format("  {:<16}{:>16}  {}\n", name, whole ? "whole" : "DAMAGED", size);
  };
  for (const TableScan& scan : report.tables) {
    if (scan.is_index()) continue;
    line(scan.name, scan.Flaws().empty(),
         FormatCountOf(scan.table.items(), scan.name == kDictionaryTable ? "term" : "row"));
  }
  line(kManifestName, report.manifest_flaws.empty(),
       FormatCountOf(ImageFiles(*report.manifest).size(), "file"));
  return text;
}

std::string FlawLines(const std::vector<Flaw>& flaws, std::string_view remedy) {
  std::string text;
  for (const Flaw& flaw : flaws) {
    text += fmt::format("{}\n", DamageError(flaw.path, flaw.offset, flaw.cause).what());
  }
  return flaws.empty() ? "" : fmt::format("{}  {}\n", text, remedy);
}

std::string_view RemedyOf(Remedy remedy) {
  switch (remedy) {
    case Remedy::kParity:
      return "Repair restores this from parity.";
    case Remedy::kRebuild:
      return "This is too much for parity. Repair makes it again from a whole index.";
    case Remedy::kPiece:
      return "No index is whole. Repair makes this again if together they have every statement.";
    default:
      return "Repair can't restore this.";
  }
}

std::string Verdict(const ScanReport& report) {
  const Remedy remedy = report.remedy();
  if (remedy == Remedy::kNotNeeded) return "The image is whole.\n";
  if (remedy <= Remedy::kRebuild) {
    return fmt::format("The image is damaged, and nothing is lost. Run: ingot repair {}\n",
                       report.image);
  }
  return fmt::format(
      "The image is damaged, and data may be lost. 'ingot repair {}' says what, and with\n"
      "--salvage -o NEW it saves the rest.\n",
      report.image);
}

}  // namespace

std::string DescribeScan(const ScanReport& report) {
  if (!report.manifest) {
    return FlawLines(report.manifest_flaws,
                     "Without it the other files can't be read. Load the data again.");
  }
  std::string flaws = FlawLines(report.manifest_flaws, "Repair restores this from its twin.");
  for (const TableScan& scan : report.tables) {
    flaws += FlawLines(scan.Flaws(), RemedyOf(scan.remedy));
  }
  return fmt::format("{}\n{}\n{}\n{}{}", report.image, IndexTable(report), OtherTables(report),
                     flaws.empty() ? "" : flaws + "\n", Verdict(report));
}

}  // namespace ingot
