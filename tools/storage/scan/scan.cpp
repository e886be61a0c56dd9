#include "tools/storage/scan/scan.h"

#include <algorithm>

#include "base/path.h"
#include "base/table/string_memory.h"
#include "format/image/image.h"
#include "format/image/index_names.h"

namespace ingot {
namespace {

void ScanFiles(Job& job, ScanReport& report) {
  std::vector<std::pair<TableScan*, size_t>> parts;
  uint64_t bytes = 0;
  for (TableScan& scan : report.tables) {
    scan.parts.resize(scan.table.parts.size());
    for (size_t part = 0; part < scan.parts.size(); ++part) parts.emplace_back(&scan, part);
    bytes += scan.table.bytes();
  }
  job.progress().BeginPhase("check files", bytes);
  job.threads().ForEach(parts.size(), job.WorkersFor(kPartCheckBytes), [&](size_t task, size_t) {
    const auto [scan, part] = parts[task];
    const uint64_t checksum = report.manifest->tables.at(scan->name).parity_checksums[part];
    scan->parts[part] = CheckPart(job, scan->table.parts[part], checksum, nullptr);
  });
}

void MarkInconsistent(const ScanReport& report, TableScan& scan, const char* cause) {
  if (scan.content.count > 0) return;
  scan.inconsistent = true;
  scan.content.Add(
      {scan.table.parts.empty() ? JoinPath(report.image, kManifestName) : scan.table.parts[0].path,
       0, scan.name + " " + cause});
}

// Compares a checksum among the undamaged `voters`. A table is marked inconsistent unless its value
// is more common than every other value.
void Vote(const ScanReport& report, std::vector<TableScan*> voters, uint64_t RowChecksums::*sum,
          const char* cause) {
  std::erase_if(voters, [](const TableScan* scan) { return scan->content.count > 0; });
  std::map<uint64_t, size_t> votes;
  for (const TableScan* scan : voters) ++votes[scan->sums.*sum];
  for (TableScan* scan : voters) {
    const uint64_t own = scan->sums.*sum;
    const auto rival = [&](const auto& vote) {
      return vote.first != own && vote.second >= votes.at(own);
    };
    if (std::ranges::any_of(votes, rival)) MarkInconsistent(report, *scan, cause);
  }
}

// Checks that a lookup table has the rows that its `sources` imply, unless one of them is damaged.
void CompareLookup(ScanReport& report, std::string_view name,
                   std::initializer_list<std::string_view> sources) {
  const auto lookup = std::ranges::find(report.tables, name, &TableScan::name);
  if (lookup == report.tables.end()) return;
  uint64_t expected = 0;
  for (const std::string_view source : sources) {
    const auto scan = std::ranges::find(report.tables, source, &TableScan::name);
    if (scan == report.tables.end() || scan->content.count > 0) return;
    expected += scan->sums.lookup;
  }
  if (lookup->sums.lookup != expected) {
    MarkInconsistent(report, *lookup, "does not have the rows that the other tables imply");
  }
}

void CompareTables(ScanReport& report) {
  const Manifest& manifest = *report.manifest;
  const std::array<uint64_t, 3> by_status{
      manifest.read_only, manifest.statements - manifest.read_only, manifest.inferred};
  TableScan& counts = report.tables[1];
  std::vector<TableScan*> indexes;
  for (TableScan& scan : report.tables) {
    if (scan.is_index()) indexes.push_back(&scan);
  }
  if (indexes.empty()) MarkInconsistent(report, counts, "is not accompanied by any index");
  std::vector<TableScan*> with_counts = indexes;
  with_counts.push_back(&counts);
  for (TableScan* scan : with_counts) {
    if (scan->sums.by_status != by_status) {
      MarkInconsistent(report, *scan, "differs from the manifest in its statement count");
    }
  }
  if (counts.sums.graphs != manifest.graphs) {
    MarkInconsistent(report, counts, "differs from the manifest in its graph count");
  }
  Vote(report, with_counts, &RowChecksums::counts,
       "differs from the other tables in the statements of some predicate or graph");
  Vote(report, indexes, &RowChecksums::statements,
       "differs from the other indexes in its statements");
  CompareLookup(report, kLiteralsTable, {kDictionaryTable});
  CompareLookup(report, kPredicateListsTable, {"pso", "pos"});
}

void ChooseRepairMethods(ScanReport& report) {
  for (TableScan& scan : report.tables) {
    const bool changed =
        std::ranges::any_of(scan.parts, [](const PartCheck& c) { return c.part.has_value(); });
    const bool restorable = std::ranges::all_of(scan.parts, &PartCheck::restorable);
    // Invalid content in files that match their checksums was written that way, and has no repair.
    scan.repair_method = scan.AllDamage().empty()             ? RepairMethod::kNotNeeded
                         : !changed && scan.content.count > 0 ? RepairMethod::kImpossible
                         : restorable                         ? RepairMethod::kParity
                         : scan.name == kDictionaryTable      ? RepairMethod::kImpossible
                                                              : RepairMethod::kCombineIndexes;
  }
  const bool has_source = std::ranges::any_of(report.tables, [](const TableScan& scan) {
    return scan.is_index() && scan.repair_method <= RepairMethod::kParity;
  });
  for (TableScan& scan : report.tables) {
    if (has_source && scan.repair_method == RepairMethod::kCombineIndexes)
      scan.repair_method = RepairMethod::kRebuild;
  }
}

ScanReport ScanOnce(Job& job, const std::string& image) {
  ScanReport report = CheckManifests(job.files(), image);
  if (!report.manifest) return report;
  std::vector<std::string> names = report.manifest->indexes();
  names.insert(names.begin(), {std::string(kDictionaryTable), std::string(kCountsTable)});
  for (const std::string& name : names) {
    report.tables.push_back({name, LocateTable(report.manifest->tables.at(name).table, image)});
  }
  const Table& dictionary = report.tables[0].table;
  job.ExpectMemoryNeed(BytesToRewriteStrings(dictionary));  // A repair starts with a scan.
  job.RequireMemory(BytesToCheckTerms(dictionary), DescribeLargestTerm(image));
  ScanFiles(job, report);
  ScanContent(job, report);
  ChooseRepairMethods(report);
  return report;
}

}  // namespace

std::vector<ImageDamage> TableScan::AllDamage() const {
  std::vector<ImageDamage> damage;
  for (const PartCheck& check : parts) {
    if (check.part) damage.push_back(*check.part);
    if (check.parity) damage.push_back(*check.parity);
  }
  for (const ImageDamage& example : content.examples) {
    const auto explains = [&](const PartCheck& c) {
      return c.part && c.part->path == example.path;
    };
    if (std::ranges::none_of(parts, explains)) damage.push_back(example);
  }
  return damage;
}

ImageDamage ScanReport::FirstDamage() const {
  std::vector<ImageDamage> damage = manifest_damage;
  for (size_t i = 0; damage.empty(); ++i) damage = tables.at(i).AllDamage();
  return damage[0];
}

RepairMethod ScanReport::repair_method() const {
  if (!manifest) return RepairMethod::kImpossible;
  RepairMethod worst = manifest_damage.empty() ? RepairMethod::kNotNeeded : RepairMethod::kParity;
  for (const TableScan& scan : tables) worst = std::max(worst, scan.repair_method);
  return worst;
}

void ScanContent(Job& job, ScanReport& report) {
  uint64_t bytes = 0;
  for (const TableScan& scan : report.tables) bytes += scan.table.block_bytes;
  job.progress().BeginPhase("check tables", bytes);
  const auto has = [&](std::string_view name) { return report.manifest->tables.contains(name); };
  IdBounds bounds;
  for (TableScan& scan : report.tables) {
    const TableReader reader(job.files(), scan.table);
    scan.inconsistent = false;
    if (scan.name == kDictionaryTable) {
      scan.content = CheckDictionary(job, reader, has(kLiteralsTable), bounds, scan.sums);
    } else {
      scan.content =
          CheckRows(job, scan.name, reader, has(kPredicateListsTable), bounds, scan.sums);
    }
  }
  CompareTables(report);
  job.progress().EndPhase();
}

ScanReport ScanImage(Job& job, const std::string& image) {
  const auto manifest_of = [](const ScanReport& report) {
    return report.manifest ? EncodeManifest(*report.manifest) : "";
  };
  for (;;) {
    ScanReport report = ScanOnce(job, image);
    // If the image was replaced during the scan, missing files are not damage, so it is rescanned.
    if (report.intact() || manifest_of(report) == manifest_of(CheckManifests(job.files(), image))) {
      return report;
    }
  }
}

}  // namespace ingot
