#include "tools/storage/scan/scan.h"

#include "base/machine.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/report_json.h"

namespace ingot::cli {
namespace {

ReportJson ScanToJson(const ScanReport& report) {
  constexpr const char* kRemedies[] = {"", "restore", "rebuild", "uncertain", "none"};
  std::vector<ReportJson> damage;
  const auto add = [&](const std::vector<ImageDamage>& found, RepairMethod remedy) {
    for (const ImageDamage& item : found) {
      ReportJson& json = damage.emplace_back().Set("file", item.path).Set("offset", item.offset);
      json.Set("cause", item.cause).Set("remedy", kRemedies[static_cast<size_t>(remedy)]);
    }
  };
  add(report.manifest_damage, report.manifest ? RepairMethod::kParity : RepairMethod::kImpossible);
  ReportJson tables;
  for (const TableScan& scan : report.tables) {
    add(scan.AllDamage(), scan.repair_method);
    ReportJson table;
    table.Set("whole", scan.repair_method == RepairMethod::kNotNeeded);
    table.Set("items", scan.table.items());
    if (scan.is_index()) {
      const auto [read_only, explicit_count, inferred] = scan.sums.by_status;
      table.Set("explicit", explicit_count).Set("read_only", read_only).Set("inferred", inferred);
    }
    tables.Set(scan.name, table);
  }
  ReportJson json;
  json.Set("whole", report.intact()).Set("flaws", damage).Set("tables", tables);
  if (const std::optional<Manifest>& manifest = report.manifest) {
    json.Set("statements", manifest->statements).Set("inferred", manifest->inferred);
  }
  return json;
}

}  // namespace

int RunScan(Command& command) {
  std::string path;
  JobOptions job_options;
  command.AddArgument("IMAGE", path, "Image to verify");
  job_options.Declare(command);
  command.Parse("ingot scan books\ningot scan books --json");

  Console console(job_options);
  const ScanReport report = ScanImage(console.job(), path);
  console.EndProgress();
  // A reader that closes the pipe early must not turn damage into success.
  try {
    ReportJson json = ScanToJson(report).Set("seconds", console.seconds());
    json.Set("peak_memory_bytes", PeakResidentBytes());
    Print(job_options.json ? json.text() + "\n" : PrintableText(DescribeScan(report)));
  } catch (const FileError&) {
    if (report.intact()) throw;
  }
  if (report.intact()) return kExitSuccess;
  const ImageDamage first = report.FirstDamage();
  throw DamageError(first.path, first.offset, first.cause);
}

}  // namespace ingot::cli
