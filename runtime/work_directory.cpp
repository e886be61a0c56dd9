#include "runtime/work_directory.h"

#include <fmt/core.h>

#include <cerrno>
#include <charconv>
#include <random>

#include "base/error.h"
#include "base/hash.h"
#include "base/machine.h"
#include "base/path.h"

namespace ingot {
namespace {

constexpr std::string_view kLockName = "lock";
constexpr std::string_view kJournalName = "journal";
// Lists the folders under --temp, each followed by a zero byte, so that they are found again.
constexpr std::string_view kOutsideName = "elsewhere";
constexpr std::string_view kRankPrefix = "rank-";

std::string RankFolder(size_t rank, const std::string& token) {
  return fmt::format("{}{}-{}", kRankPrefix, rank, token);
}

// Opening a directory makes a network file system forget the names it has failed to find there.
bool IsVisible(FileSystem& files, const std::string& path) {
  if (files.Stat(path)) return true;
  const std::string parent = ParentPath(path);
  if (parent == path || !IsVisible(files, parent)) return false;
  files.List(parent);
  return files.Stat(path).has_value();
}

}  // namespace

std::string WorkPathOf(const std::string& image) { return RealPath(image) + ".ingot-work"; }

std::string JournalCopyPathOf(const std::string& image) { return RealPath(image) + ".ingot-done"; }

std::string RandomToken() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}", random(), random());
}

std::optional<size_t> WriterOf(std::string_view path) {
  const std::string parent = ParentPath(path);
  const std::string_view folder = BaseName(parent);
  if (!folder.starts_with(kRankPrefix) || folder.ends_with(".ingot-work")) return std::nullopt;
  size_t rank = 0;
  std::from_chars(folder.data() + kRankPrefix.size(), folder.data() + folder.size(), rank);
  return rank;
}

std::unique_ptr<WorkDirectory> WorkDirectory::Lock(FileSystem& files, const std::string& path,
                                                   const std::string& temp,
                                                   WithoutLocks without_locks) {
  for (int tries = 0;; ++tries) {
    files.MakeDirectory(path);
    FileLock lock;
    try {
      lock = LockFile(files, JoinPath(path, kLockName), without_locks);
    } catch (const FileError& error) {
      if (error.code() == ENOENT && tries < 3) continue;  // Its last user has just removed it.
      throw;
    } catch (const Error&) {
      files.Remove(path);  // If it is empty.
      throw;
    }
    if (!lock.file) return nullptr;
    return std::unique_ptr<WorkDirectory>(new WorkDirectory(files, path, temp, std::move(lock)));
  }
}

WorkDirectory::WorkDirectory(FileSystem& files, std::string path, const std::string& temp,
                             FileLock lock)
    : files_(files),
      path_(std::move(path)),
      temp_path_(path_),
      lock_(std::move(lock)),
      was_in_use_(files.List(path_).size() > 1),
      cache_bytes_(AvailableMemory() / 4) {
  const std::string own_name = fmt::format("ingot-{:016x}", Checksum(path_));
  const std::string list_path = JoinPath(path_, kOutsideName);
  std::string list = was_in_use_ && files_.Stat(list_path) ? ReadFile(files_, list_path) : "";
  for (size_t start = 0, end = 0; (end = list.find('\0', start)) != std::string::npos;
       start = end + 1) {
    const std::string folder = list.substr(start, end - start);
    if (BaseName(folder) == own_name) outside_.insert(folder);
  }
  if (temp.empty()) return;
  temp_path_ = JoinPath(RealPath(temp), own_name);
  if (outside_.insert(temp_path_).second) WriteFile(files_, list_path, list + temp_path_ + '\0');
  MakeDirectories(files_, temp_path_);
}

WorkDirectory::WorkDirectory(FileSystem& files, const Invitation& invitation, size_t rank)
    : files_(files),
      path_(invitation.path),
      temp_path_(invitation.temp_path),
      own_folder_(RankFolder(rank, invitation.token)),
      cache_bytes_(AvailableMemory() / 4) {}

Invitation WorkDirectory::Invite(size_t ranks) {
  const std::string token = RandomToken();
  WriteFile(files_, JoinPath(path_, token + ".claim.tmp"), "");
  claim_path_ = JoinPath(path_, token + ".claim.tmp");
  own_folder_ = RankFolder(0, token);
  for (const std::string& place : std::set{path_, temp_path_}) {
    for (size_t rank = 0; rank < ranks; ++rank) {
      files_.MakeDirectory(JoinPath(place, RankFolder(rank, token)));
    }
    // A recovery point syncs the two folders above a file, and this is the third.
    files_.Sync(ParentPath(place));
  }
  return {path_, temp_path_, token};
}

std::unique_ptr<WorkDirectory> WorkDirectory::Join(FileSystem& files, const Invitation& invitation,
                                                   size_t rank) {
  std::unique_ptr<WorkDirectory> directory(new WorkDirectory(files, invitation, rank));
  for (const std::string& place : std::set{invitation.path, invitation.temp_path}) {
    const std::string folder = JoinPath(place, directory->own_folder_);
    if (!IsVisible(files, folder)) {
      throw Error(
          fmt::format("{}: cannot see the work directory that rank 0 made. The image and --temp "
                      "must lie on a file system that all ranks share, under the same path.",
                      place));
    }
    const std::string probe = JoinPath(folder, "probe.tmp");
    WriteFile(files, probe, "");
    files.Remove(probe);
  }
  return directory;
}

bool WorkDirectory::StillOwned() const {
  if (claim_path_.empty()) return true;
  try {
    files_.Open(claim_path_);  // Unlike a Stat, this is never answered from a cache.
    return true;
  } catch (const FileError& error) {
    if (error.code() != ENOENT && error.code() != ESTALE) throw;
    return false;
  }
}

std::string WorkDirectory::journal_path() const { return JoinPath(path_, kJournalName); }

uint64_t WorkDirectory::Bytes() const {
  uint64_t bytes = TreeBytes(files_, path_);
  for (const std::string& folder : outside_) bytes += TreeBytes(files_, folder);
  return bytes;
}

std::string WorkDirectory::NewPath(uint64_t attempt, bool beside_image) {
  const std::string& place = beside_image ? path_ : temp_path_;
  if (own_folder_.empty()) return fmt::format("{}/{}-{}.tmp", place, attempt, next_name_++);
  return fmt::format("{}/{}/{}.tmp", place, own_folder_, next_name_++);
}

void WorkDirectory::Sweep(const std::function<bool(const std::string&)>& wanted) {
  std::set<std::string> folders = outside_;
  folders.insert(path_);
  for (const std::string& folder : folders) {
    if (files_.Stat(folder)) SweepFolder(folder, wanted);
  }
}

void WorkDirectory::SweepFolder(const std::string& folder,
                                const std::function<bool(const std::string&)>& wanted) {
  for (const std::string& name : files_.List(folder)) {
    if (name == kLockName || name == kJournalName || name == kOutsideName) continue;
    const std::string path = JoinPath(folder, name);
    if (!wanted(path)) {
      RemoveTree(files_, path);
    } else if (name.starts_with(kRankPrefix)) {
      SweepFolder(path, wanted);
      files_.Remove(path);  // If it is empty.
    }
  }
}

void WorkDirectory::Remove() {
  Sweep([](const std::string&) { return false; });
  for (const std::string& folder : outside_) files_.Remove(folder);
  for (const std::string_view name : {kJournalName, kOutsideName, kLockName}) {
    files_.Remove(JoinPath(path_, name));
  }
  lock_.file.reset();  // NFS keeps a file that is open, and with it the directory.
  files_.Remove(path_);
}

void WorkDirectory::FileWritten(const std::string& path, uint64_t total_bytes) {
  constexpr size_t kFilesInFlight = 8;
  if (total_bytes < cache_bytes_) return;
  // Only pages that have reached the disk can go, so a file waits while a few more are written.
  std::string older;
  {
    const std::lock_guard lock(mutex_);
    being_written_back_.push_back(path);
    if (being_written_back_.size() <= kFilesInFlight) return;
    older = std::move(being_written_back_.front());
    being_written_back_.pop_front();
  }
  files_.Evict(older);
}

}  // namespace ingot
