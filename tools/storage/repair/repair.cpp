#include "tools/storage/repair/repair.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/path.h"
#include "format/image/image.h"
#include "loader/rewrite/add_index.h"
#include "runtime/scratch.h"
#include "tools/common/output_file.h"
#include "tools/storage/repair/remains.h"

namespace ingot {
namespace {

// The lock that every writer of an image takes. Unfinished work of theirs stays as it is.
class ImageLock {
 public:
  ImageLock(FileSystem& files, const std::string& image)
      : directory_(WorkDirectory::Lock(files, WorkPathOf(image), "")) {
    if (!directory_) {
      throw Error(fmt::format("{}: another Ingot process is writing this image", image));
    }
  }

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

[[noreturn]] void GiveUp(const std::string& image, const std::string& why) {
  throw Error(
      fmt::format("{0} is beyond repair, and nothing was changed. {1}\n"
                  "To save the rest: ingot repair {0} --salvage -o NEW",
                  image, why));
}

bool IsRestored(const TableScan& scan) {
  return IsSound(scan) && std::ranges::all_of(scan.parts, &PartCheck::restorable);
}

// A whole index, or else the one that the remains of all add up to.
IndexSource FindSource(Workspace& workspace, const ScanReport& report) {
  const TableScan& dictionary = report.tables[0];
  for (const TableScan& scan : report.tables) {
    if (scan.is_index() && IsSound(scan) && IsRestored(dictionary)) {
      return {dictionary.table, FindIndexOrder(scan.name), scan.table};
    }
  }
  Remains remains = GatherRemains(workspace, report);
  if (remains.loss.any()) GiveUp(report.image, remains.loss.Describe());
  if (!IsRestored(dictionary))
    GiveUp(report.image, "Its dictionary can be read, but not restored.");
  return {dictionary.table, &Remains::Order(), std::move(remains.statements)};
}

// Makes the tables again that parity did not restore, and adds their damaged files to `moves`.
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
      GiveUp(report.image, fmt::format("Its {} was not written as the rest implies.", scan.name));
    }
    const StagedFiles made = *workspace.Recall<StagedFiles>(StagedFilesKey(scan.name));
    for (size_t part = 0; part < scan.parts.size(); ++part) {
      if (scan.parts[part].restorable) continue;
      const std::string& name = original.table.parts[part].path;
      for (const std::string& file : {name, ParityName(name)}) moves[file] = made.at(file);
    }
    names.push_back(scan.name);
  }
  return names;
}

void Install(Job& job, const std::string& from, const std::string& to) {
  const std::unique_ptr<File> source = job.files().Open(from);
  OutputFile file(job.files(), to);
  std::string buffer(kMiB, '\0');
  while (const size_t size = source->Read(buffer)) {
    job.progress().ThrowIfStopRequested();
    file.Append({buffer.data(), size});
  }
  file.Close();
  file.Commit();
  job.progress().Advance(1);
}

}  // namespace

std::string Loss::Describe() const {
  std::string text = fmt::format("Lost: {} and {}.\n{}", FormatCountOf(terms, "term"),
                                 FormatCountOf(statements, "statement"), details);
  text.pop_back();
  return text;
}

RepairReport Repair(Job& job, const std::string& image, const Tuning& tuning) {
  if (!Image::ExistsAt(job.files(), image)) Image::Open(job.files(), image);  // Says why not.
  const ImageLock lock(job.files(), image);
  RemoveAbandonedScratch(job);
  ScanReport scan = Scan(job, image);
  RepairReport report;
  if (scan.whole()) return report;

  Workspace restoring(job, tuning);
  // Its own, because a merge deletes those of its inputs that its workspace holds.
  std::optional<Workspace> rebuilding;
  StagedFiles moves = ApplyParity(restoring, scan);
  if (!std::ranges::all_of(scan.tables, IsRestored)) {
    const IndexSource source = FindSource(restoring, scan);
    report.rebuilt = Rebuild(rebuilding.emplace(job, tuning), source, scan, moves);
  }
  for (const Flaw& flaw : scan.manifest_flaws) {
    const std::string path = JoinPath(restoring.directory().path(), kManifestName);
    WriteFile(job.files(), path, EncodeManifest(*scan.manifest));
    moves[std::string(BaseName(flaw.path))] = path;
  }

  job.progress().BeginPhase("publish", moves.size());
  for (const auto& [name, path] : moves) {
    Install(job, path, JoinPath(image, name));
    report.restored.push_back(name);
  }
  job.progress().EndPhase();
  return report;
}

}  // namespace ingot
