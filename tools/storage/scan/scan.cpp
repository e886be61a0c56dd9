#include "tools/storage/scan/scan.h"

#include <algorithm>

#include "base/path.h"
#include "base/table/string_memory.h"
#include "format/image/image.h"
#include "format/image/index_names.h"
#include "tools/storage/scan/manifests.h"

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

void Disagree(const ScanReport& report, TableScan& scan, const char* cause) {
  if (scan.content.count > 0) return;
  scan.disagrees = true;
  scan.content.Add(
      {scan.table.parts.empty() ? JoinPath(report.image, kManifestName) : scan.table.parts[0].path,
       0, scan.name + " " + cause});
}

// A table is wrong unless more of the sound ones share its sum than share any other.
void Vote(const ScanReport& report, std::vector<TableScan*> voters, uint64_t RowSums::*sum,
          const char* cause) {
  std::erase_if(voters, [](const TableScan* scan) { return scan->content.count > 0; });
  std::map<uint64_t, size_t> votes;
  for (const TableScan* scan : voters) ++votes[scan->sums.*sum];
  for (TableScan* scan : voters) {
    const uint64_t own = scan->sums.*sum;
    const auto rival = [&](const auto& vote) {
      return vote.first != own && vote.second >= votes.at(own);
    };
    if (std::ranges::any_of(votes, rival)) Disagree(report, *scan, cause);
  }
}

// A lookup table must be what its sources imply, if those are sound.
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
    Disagree(report, *lookup, "does not have the rows that the other tables imply");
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
  if (indexes.empty()) Disagree(report, counts, "has no index to go with it");
  std::vector<TableScan*> with_counts = indexes;
  with_counts.push_back(&counts);
  for (TableScan* scan : with_counts) {
    if (scan->sums.by_status != by_status) {
      Disagree(report, *scan, "has other numbers of statements than the manifest");
    }
  }
  if (counts.sums.graphs != manifest.graphs) {
    Disagree(report, counts, "has another number of graphs than the manifest");
  }
  Vote(report, with_counts, &RowSums::counts,
       "differs from the other tables in the statements of some predicate or graph");
  Vote(report, indexes, &RowSums::statements, "holds other statements than the other indexes");
  CompareLookup(report, kLiteralsTable, {kDictionaryTable});
  CompareLookup(report, kPredicateListsTable, {"pso", "pos"});
}

void ChooseRemedies(ScanReport& report) {
  for (TableScan& scan : report.tables) {
    const bool changed =
        std::ranges::any_of(scan.parts, [](const PartCheck& c) { return c.part.has_value(); });
    const bool restorable = std::ranges::all_of(scan.parts, &PartCheck::restorable);
    // What is wrong in files that are as they were written was never right.
    scan.remedy = scan.Flaws().empty()                 ? Remedy::kNotNeeded
                  : !changed && scan.content.count > 0 ? Remedy::kNone
                  : restorable                         ? Remedy::kParity
                  : scan.name == kDictionaryTable      ? Remedy::kNone
                                                       : Remedy::kPiece;
  }
  const bool has_source = std::ranges::any_of(report.tables, [](const TableScan& scan) {
    return scan.is_index() && scan.remedy <= Remedy::kParity;
  });
  for (TableScan& scan : report.tables) {
    if (has_source && scan.remedy == Remedy::kPiece) scan.remedy = Remedy::kRebuild;
  }
}

ScanReport ScanOnce(Job& job, const std::string& image) {
  ManifestCheck check = CheckManifests(job.files(), image);
  ScanReport report{image, std::move(check.manifest), std::move(check.flaws)};
  if (!report.manifest) return report;
  std::vector<std::string> names = report.manifest->indexes();
  names.insert(names.begin(), {std::string(kDictionaryTable), std::string(kCountsTable)});
  for (const std::string& name : names) {
    report.tables.push_back({name, LocateTable(report.manifest->tables.at(name).table, image)});
  }
  const Table& dictionary = report.tables[0].table;
  job.Anticipate(BytesToRewriteStrings(dictionary));  // A repair starts with a scan.
  job.Require(BytesToCheckTerms(dictionary), DescribeLargestTerm(image));
  ScanFiles(job, report);
  ScanContent(job, report);
  ChooseRemedies(report);
  return report;
}

}  // namespace

std::vector<Flaw> TableScan::Flaws() const {
  std::vector<Flaw> flaws;
  for (const PartCheck& check : parts) {
    if (check.part) flaws.push_back(*check.part);
    if (check.parity) flaws.push_back(*check.parity);
  }
  for (const Flaw& flaw : content.listed) {
    const auto explains = [&](const PartCheck& c) { return c.part && c.part->path == flaw.path; };
    if (std::ranges::none_of(parts, explains)) flaws.push_back(flaw);
  }
  return flaws;
}

bool ScanReport::whole() const { return remedy() == Remedy::kNotNeeded; }

Flaw ScanReport::FirstFlaw() const {
  std::vector<Flaw> flaws = manifest_flaws;
  for (size_t i = 0; flaws.empty(); ++i) flaws = tables.at(i).Flaws();
  return flaws[0];
}

Remedy ScanReport::remedy() const {
  if (!manifest) return Remedy::kNone;
  Remedy hardest = manifest_flaws.empty() ? Remedy::kNotNeeded : Remedy::kParity;
  for (const TableScan& scan : tables) hardest = std::max(hardest, scan.remedy);
  return hardest;
}

void ScanContent(Job& job, ScanReport& report) {
  uint64_t bytes = 0;
  for (const TableScan& scan : report.tables) bytes += scan.table.block_bytes;
  job.progress().BeginPhase("check tables", bytes);
  const auto has = [&](std::string_view name) { return report.manifest->tables.contains(name); };
  IdBounds bounds;
  for (TableScan& scan : report.tables) {
    const TableReader reader(job.files(), scan.table);
    scan.disagrees = false;
    if (scan.name == kDictionaryTable) {
      DictionaryCheck check = CheckDictionary(job, reader, has(kLiteralsTable));
      scan.sums.lookup = check.literals;
      scan.content = std::move(check.flaws);
      bounds = check.bounds;
    } else {
      RowCheck check = CheckRows(job, scan.name, reader, bounds, has(kPredicateListsTable));
      scan.content = std::move(check.flaws);
      scan.sums = check.sums;
    }
  }
  CompareTables(report);
  job.progress().EndPhase();
}

ScanReport Scan(Job& job, const std::string& image) {
  const auto encoded = [](const std::optional<Manifest>& manifest) {
    return manifest ? EncodeManifest(*manifest) : "";
  };
  for (;;) {
    ScanReport report = ScanOnce(job, image);
    // Files are rightly gone if the image was replaced meanwhile.
    if (report.whole() ||
        encoded(report.manifest) == encoded(CheckManifests(job.files(), image).manifest)) {
      return report;
    }
  }
}

}  // namespace ingot
