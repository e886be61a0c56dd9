#include "tools/storage/repair/repair.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/path.h"
#include "format/image/image.h"
#include "loader/rewrite/add_index.h"
#include "runtime/scratch_space.h"
#include "tools/common/output_file.h"
#include "tools/storage/repair/recover_data.h"

namespace ingot {
namespace {

// Holds the write lock of an image. Leaves any unfinished work unchanged.
class ImageLock {
 public:
  ImageLock(FileSystem& files, const std::string& image)
      : directory_(WorkDirectory::LockImage(files, image, "")) {}

  ~ImageLock() {
    try {
      if (!directory_->was_in_use()) directory_->Remove();
    } catch (const Error&) {
      // An empty work directory does no harm, and the next writer removes it.
    }
  }

 private:
  std::unique_ptr<WorkDirectory> directory_;
};

[[noreturn]] void ThrowBeyondRepair(const std::string& image, const std::string& why) {
  throw Error(
      fmt::format("{0} is beyond repair, and nothing was changed. {1}\n"
                  "To save the rest: ingot repair {0} --salvage -o NEW",
                  image, why));
}

bool IsRestored(const TableScan& scan) {
  return HasValidContent(scan) && std::ranges::all_of(scan.parts, &PartCheck::restorable);
}

// Returns a valid index, or else one that is combined from the usable parts of all indexes.
IndexSource FindSource(Workspace& workspace, const ScanReport& report) {
  const TableScan& dictionary = report.tables[0];
  for (const TableScan& scan : report.tables) {
    if (scan.is_index() && HasValidContent(scan) && IsRestored(dictionary)) {
      return {dictionary.table, FindIndexOrder(scan.name), scan.table};
    }
  }
  SurvivingData surviving = CollectSurvivingData(workspace, report);
  if (surviving.loss.any()) ThrowBeyondRepair(report.image, surviving.loss.Describe());
  if (!IsRestored(dictionary))
    ThrowBeyondRepair(report.image, "Its dictionary can be read, but not restored.");
  return {dictionary.table, &SurvivingData::Order(), std::move(surviving.statements)};
}

// Rebuilds the tables that parity did not restore, and adds their damaged files to `moves`.
std::vector<std::string> Rebuild(Workspace& workspace, const IndexSource& source,
                                 const ScanReport& report, StagedFiles& moves) {
  Manifest built = *report.manifest;
  built.tables.clear();
  std::vector<std::string> names;
  for (const TableScan& scan : report.tables) {
    if (IsRestored(scan)) continue;
    if (!built.tables.contains(scan.name)) {
      AddIndex(workspace, scan.name == kCountsTable ? "pso" : scan.name, source, built);
    }
    const ImageTable& original = report.manifest->tables.at(scan.name);
    if (ToRecord(built.tables.at(scan.name)) != ToRecord(original)) {
      ThrowBeyondRepair(report.image,
                        fmt::format("The rebuilt {} does not match the manifest.", scan.name));
    }
    const StagedFiles rebuilt = *workspace.stages().Lookup<StagedFiles>(StagedFilesKey(scan.name));
    for (size_t part = 0; part < scan.parts.size(); ++part) {
      if (scan.parts[part].restorable) continue;
      const std::string& name = original.table.parts[part].path;
      for (const std::string& file : {name, ParityName(name)}) moves[file] = rebuilt.at(file);
    }
    names.push_back(scan.name);
  }
  return names;
}

void InstallFile(Job& job, const std::string& from, const std::string& to) {
  const std::unique_ptr<File> source = job.files().Open(from);
  OutputFile file(job.files(), to);
  ReadToEnd(*source, [&](std::string_view bytes) {
    job.progress().ThrowIfStopRequested();
    file.Append(bytes);
  });
  file.Close();
  file.Commit();
  job.progress().Advance(1);
}

}  // namespace

std::string DataLoss::Describe() const {
  std::string text = fmt::format("Lost: {} and {}.\n{}", FormatCountOf(terms, "term"),
                                 FormatCountOf(statements, "statement"), details);
  text.pop_back();
  return text;
}

RepairReport Repair(Job& job, const std::string& image, const Tuning& tuning) {
  if (!Image::ExistsAt(job.files(), image)) Image::Open(job.files(), image);  // Throws the reason.
  const ImageLock lock(job.files(), image);
  RemoveAbandonedScratchDirectories(job.files(), job.temp());
  ScanReport scan = ScanImage(job, image);
  RepairReport report;
  if (scan.intact()) return report;

  Workspace restoring(job, tuning);
  // Rebuilding needs a second workspace, because a merge deletes inputs that its workspace owns.
  std::optional<Workspace> rebuilding;
  StagedFiles moves = RestoreFromParity(restoring, scan);
  if (!std::ranges::all_of(scan.tables, IsRestored)) {
    const IndexSource source = FindSource(restoring, scan);
    report.rebuilt = Rebuild(rebuilding.emplace(job, tuning), source, scan, moves);
  }
  for (const ImageDamage& damage : scan.manifest_damage) {
    const std::string path = JoinPath(restoring.scratch().directory().path(), kManifestName);
    WriteFile(job.files(), path, EncodeManifest(*scan.manifest));
    moves[std::string(BaseName(damage.path))] = path;
  }

  job.progress().BeginPhase("publish", moves.size());
  for (const auto& [name, path] : moves) {
    InstallFile(job, path, JoinPath(image, name));
    report.restored.push_back(name);
  }
  job.progress().EndPhase();
  return report;
}

}  // namespace ingot
