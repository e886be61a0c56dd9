#include "tools/storage/scan/scan.h"

#include "base/machine.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"

namespace ingot {
namespace {

Json ToJson(const ScanReport& report) {
  constexpr const char* kRemedies[] = {"", "restore", "rebuild", "uncertain", "none"};
  std::vector<Json> faults;
  const auto add = [&](const std::vector<Fault>& found, Remedy remedy) {
    for (const Fault& fault : found) {
      Json& json = faults.emplace_back().Set("file", fault.path).Set("offset", fault.offset);
      json.Set("cause", fault.cause).Set("remedy", kRemedies[static_cast<size_t>(remedy)]);
    }
  };
  add(report.manifest_faults, report.manifest ? Remedy::kParity : Remedy::kNone);
  Json tables;
  for (const TableScan& scan : report.tables) {
    add(scan.Faults(), scan.remedy);
    Json table;
    table.Set("whole", scan.remedy == Remedy::kNotNeeded).Set("items", scan.table.items());
    if (scan.is_index()) {
      const auto [read_only, plain, inferred] = scan.sums.by_status;
      table.Set("explicit", plain).Set("read_only", read_only).Set("inferred", inferred);
    }
    tables.Set(scan.name, table);
  }
  Json json;
  json.Set("whole", report.whole()).Set("faults", faults).Set("tables", tables);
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
  const ScanReport report = Scan(console.job(), path);
  console.EndProgress();
  // A reader that closes the pipe early must not turn damage into success.
  try {
    Json json = ToJson(report).Set("seconds", stopwatch.seconds());
    json.Set("peak_memory_bytes", PeakResidentBytes());
    Print(work.json ? json.text() + "\n" : PrintableText(DescribeScan(report)));
  } catch (const FileError&) {
    if (report.whole()) throw;
  }
  if (report.whole()) return kDone;
  const Fault first = report.FirstFault();
  throw DamageError(first.path, first.offset, first.cause);
}

}  // namespace ingot
