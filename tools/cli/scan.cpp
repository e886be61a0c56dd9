#include "tools/storage/scan/scan.h"

#include "base/machine.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"

namespace ingot {
namespace {

Json ToJson(const ScanReport& report) {
  constexpr const char* kRemedies[] = {"", "restore", "rebuild", "uncertain", "none"};
  std::vector<Json> flaws;
  const auto add = [&](const std::vector<ImageDamage>& found, RepairMethod remedy) {
    for (const ImageDamage& flaw : found) {
      Json& json = flaws.emplace_back().Set("file", flaw.path).Set("offset", flaw.offset);
      json.Set("cause", flaw.cause).Set("remedy", kRemedies[static_cast<size_t>(remedy)]);
    }
  };
  add(report.manifest_damage, report.manifest ? RepairMethod::kParity : RepairMethod::kImpossible);
  Json tables;
  for (const TableScan& scan : report.tables) {
    add(scan.AllDamage(), scan.repair_method);
    Json table;
    table.Set("whole", scan.repair_method == RepairMethod::kNotNeeded).Set("items", scan.table.items());
    if (scan.is_index()) {
      const auto [read_only, plain, inferred] = scan.sums.by_status;
      table.Set("explicit", plain).Set("read_only", read_only).Set("inferred", inferred);
    }
    tables.Set(scan.name, table);
  }
  Json json;
  json.Set("whole", report.intact()).Set("flaws", flaws).Set("tables", tables);
  if (const std::optional<Manifest>& manifest = report.manifest) {
    json.Set("statements", manifest->statements).Set("inferred", manifest->inferred);
  }
  return json;
}

}  // namespace

int RunScan(Command& command) {
  std::string path;
  WorkOptions work;
  command.Text("IMAGE", "", path, "The image");
  command.Required();
  work.Declare(command);
  command.Parse("ingot scan books\ningot scan books --json");

  const Stopwatch stopwatch;
  Console console(work);
  const ScanReport report = ScanImage(console.job(), path);
  console.EndProgress();
  // A reader that closes the pipe early must not turn damage into success.
  try {
    Json json = ToJson(report).Set("seconds", stopwatch.seconds());
    json.Set("peak_memory_bytes", PeakResidentBytes());
    Print(work.json ? json.text() + "\n" : PrintableText(DescribeScan(report)));
  } catch (const FileError&) {
    if (report.intact()) throw;
  }
  if (report.intact()) return kDone;
  const ImageDamage first = report.FirstDamage();
  throw DamageError(first.path, first.offset, first.cause);
}

}  // namespace ingot
