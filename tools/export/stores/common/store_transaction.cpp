#include "tools/export/stores/common/store_transaction.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hash.h"
#include "base/path.h"

namespace ingot {
namespace {

constexpr const char* kReportKey = "report";
// The name of the old store in the work directory, where folders cannot be exchanged.
constexpr const char* kReplacedName = "replaced";

bool IsDirectory(FileSystem& files, const std::string& path) {
  return files.Stat(path).value_or(FileInfo()).kind == FileInfo::Kind::kDirectory;
}

// A store has no manifest, so this covers only the names and sizes of its files. Publishing does
// not rely on it, and compares their content.
uint64_t FingerprintOf(const std::map<std::string, uint64_t>& sizes) {
  return sizes.empty() ? 0 : Checksum(ToRecord(sizes));
}

// Throws Error if the work directory, which lies beside `path`, could not be renamed to it.
const std::string& CheckLocation(FileSystem& files, const std::string& path) {
  const std::string parent = ParentPath(RealPath(path));
  const std::optional<FileInfo> parent_info = files.Stat(parent);
  if (!parent_info) {
    throw Error(fmt::format("{}: the parent directory {} does not exist", path, parent));
  }
  const std::optional<FileInfo> info = files.Stat(path);
  if (!info) return path;
  if (info->kind != FileInfo::Kind::kDirectory) {
    throw Error(fmt::format("{}: this exists and is not a folder. Choose another name.", path));
  }
  if (info->device != parent_info->device) {
    throw Error(fmt::format(
        "{0}: this is a mount point, which cannot be replaced atomically. Name a folder inside it, "
        "such as {1}.",
        path, JoinPath(path, "db")));
  }
  return path;
}

RecoveryOptions WithFingerprints(FileSystem& files, const StoreDestination& destination) {
  RecoveryOptions recovery = destination.recovery;
  recovery.compute_fingerprints = [&] {
    DataFingerprints fingerprints = destination.fingerprints;
    const std::string work = WorkPathOf(destination.path);
    // A crash between the two renames of Install does not count as a change of the destination.
    const std::string path =
        files.Stat(destination.path) ? destination.path : JoinPath(work, kReplacedName);
    // Without --force, only an earlier attempt explains a full folder. Any other may be very large.
    const bool may_be_ours =
        files.Stat(JoinPath(work, "journal")) || files.Stat(JournalCopyPathOf(destination.path));
    if (IsDirectory(files, path) && (destination.replace || may_be_ours)) {
      fingerprints.image = FingerprintOf(ListTree(files, path));
    }
    return fingerprints;
  };
  return recovery;
}

}  // namespace

StoreTransaction::StoreTransaction(Job& job, const StoreKind& kind,
                                   const StoreDestination& destination)
    : kind_(kind),
      name_(CheckLocation(job.files(), destination.path)),
      path_(RealPath(name_)),
      replace_(destination.replace),
      workspace_(job, name_, WithFingerprints(job.files(), destination), destination.tuning),
      folder_(workspace_) {
  if (!WasPublishing(workspace_)) CheckDestination();
}

void StoreTransaction::CheckDestination() const {
  FileSystem& files = workspace_.files();
  if (!files.Stat(path_)) return;
  const std::vector<std::string> names = files.List(path_);
  if (names.empty()) return;
  if (std::ranges::none_of(names, kind_.identifies_store)) {
    throw Error(
        fmt::format("{}: this folder is not empty and is not {}, so it is never overwritten. "
                    "Choose another name.",
                    name_, kind_.title));
  }
  if (!replace_) {
    throw Error(
        fmt::format("{}: this is {} already. Ingot writes only new ones: add --force to replace "
                    "it and all its data, or choose another name.",
                    name_, kind_.title));
  }
  for (const auto& [name, bytes] : ListTree(files, path_)) {
    if (!kind_.belongs_to_store(name)) {
      throw Error(
          fmt::format("{}: this is not part of {}, and --force would delete it. Move it elsewhere.",
                      JoinPath(name_, name), kind_.title));
    }
    if (BaseName(name) != kind_.lock_name || !files.IsLocked(JoinPath(path_, name))) continue;
    throw Error(
        fmt::format("{}: a process has this store open, and has locked {}. Stop it, and run this "
                    "command again.",
                    name_, name));
  }
}

StoreReport StoreTransaction::Publish(const std::function<StoreReport()>& write) {
  Checkpointer& checkpointer = workspace_.checkpointer();
  StoreReport report;
  RunResumable(workspace_, [&] {
    const bool was_publishing = WasPublishing(workspace_);
    if (was_publishing) {
      report = *checkpointer.Find<StoreReport>(kReportKey);
    } else {
      checkpointer.VerifyFiles();
      report = write();
      if (auto damage = folder_.FindWrongSize(folder_.path())) throw DamageError(*damage);
      checkpointer.Record(kReportKey, ToRecord(report));
      // Until the job is sealed, it can be resumed even if a server changes the old store.
      CheckDestination();
    }
    workspace_.job().progress().BeginPhase("publish");
    const std::map<std::string, uint64_t> sizes = folder_.RecordedSizes();
    for (const auto& [name, bytes] : sizes) report.bytes += bytes;
    const bool installed = was_publishing && WasInstalled();
    checkpointer.Seal(FingerprintOf(sizes));
    if (!installed) Install();
    workspace_.files().Sync(ParentPath(path_));
  });
  report.resumed = checkpointer.previous_attempt().has_value();
  report.peak_temp_bytes = workspace_.scratch().peak_bytes();
  return report;
}

bool StoreTransaction::WasInstalled() {
  const bool seems_published = workspace_.checkpointer().previous_attempt_published();
  if (seems_published && !folder_.FindDamage(path_)) return true;
  const std::optional<DamageError> damage = folder_.FindDamage(folder_.path());
  if (!damage) return false;
  if (!seems_published) throw DamageError(*damage);
  // A job that seems to have published is resumed even with --restart, so its work is discarded.
  throw JobRejectedError(
      fmt::format("{}: this differs from the store that the earlier attempt wrote, of which no "
                  "intact copy is left. Add --restart and --force to write it again.",
                  name_));
}

void StoreTransaction::Install() {
  FileSystem& files = workspace_.files();
  const std::string& work = workspace_.scratch().directory().path();
  workspace_.scratch().directory().CheckOwnership();
  CheckDestination();
  if (!files.Stat(path_) || files.List(path_).empty()) return files.Rename(folder_.path(), path_);
  // The old store ends up in the work directory, and is removed with it.
  if (files.Exchange(folder_.path(), path_)) return;
  files.Rename(path_, JoinPath(work, kReplacedName));
  files.Rename(folder_.path(), path_);
}

}  // namespace ingot
