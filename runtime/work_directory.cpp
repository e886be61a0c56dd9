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
// This file lists the directories under --temp, each followed by a zero byte, so that a later
// attempt can find them.
constexpr std::string_view kTempListName = "elsewhere";
constexpr std::string_view kRankPrefix = "rank-";
constexpr const char* kClaimSuffix = ".claim.tmp";

std::string ProcessSubdirectory(size_t rank, const std::string& token) {
  return fmt::format("{}{}-{}", kRankPrefix, rank, token);
}

// A network file system caches failed lookups, and drops them when the parent directory is opened.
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

std::optional<size_t> WriterRankOf(std::string_view path) {
  const std::string parent = ParentPath(path);
  const std::string_view directory = BaseName(parent);
  if (!directory.starts_with(kRankPrefix) || directory.ends_with(".ingot-work"))
    return std::nullopt;
  size_t rank = 0;
  std::from_chars(directory.data() + kRankPrefix.size(), directory.data() + directory.size(), rank);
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
      if (error.code() == ENOENT && tries < 3) continue;  // Its previous owner just removed it.
      throw;
    } catch (const Error&) {
      files.Remove(path);  // This succeeds only if the directory is empty.
      throw;
    }
    if (!lock.file) return nullptr;
    return std::unique_ptr<WorkDirectory>(new WorkDirectory(files, path, temp, std::move(lock)));
  }
}

std::unique_ptr<WorkDirectory> WorkDirectory::LockImage(FileSystem& files, const std::string& image,
                                                        const std::string& temp) {
  std::unique_ptr<WorkDirectory> directory = Lock(files, WorkPathOf(image), temp);
  if (directory) return directory;
  throw Error(fmt::format("{}: another Ingot process is writing to this path", image));
}

WorkDirectory::WorkDirectory(FileSystem& files, std::string path, const std::string& temp,
                             FileLock lock)
    : files_(files),
      path_(std::move(path)),
      temp_path_(path_),
      lock_(std::move(lock)),
      was_in_use_(files.List(path_).size() > 1),
      max_cached_bytes_(AvailableMemory() / 4) {
  const std::string own_name = fmt::format("ingot-{:016x}", Checksum(path_));
  const std::string list_path = JoinPath(path_, kTempListName);
  std::string list = was_in_use_ && files_.Stat(list_path) ? ReadFile(files_, list_path) : "";
  for (size_t start = 0, end = 0; (end = list.find('\0', start)) != std::string::npos;
       start = end + 1) {
    const std::string directory = list.substr(start, end - start);
    if (BaseName(directory) == own_name) temp_directories_.insert(directory);
  }
  if (temp.empty()) return;
  temp_path_ = JoinPath(RealPath(temp), own_name);
  if (temp_directories_.insert(temp_path_).second)
    WriteFile(files_, list_path, list + temp_path_ + '\0');
  MakeDirectories(files_, temp_path_);
}

WorkDirectory::WorkDirectory(FileSystem& files, const JoinTicket& ticket, size_t rank)
    : files_(files),
      path_(ticket.path),
      temp_path_(ticket.temp_path),
      own_subdirectory_(ProcessSubdirectory(rank, ticket.token)),
      is_joined_(true),
      max_cached_bytes_(AvailableMemory() / 4) {}

JoinTicket WorkDirectory::Claim(size_t process_count) {
  const std::string token = RandomToken();
  WriteFile(files_, JoinPath(path_, token + kClaimSuffix), "");
  claim_path_ = JoinPath(path_, token + kClaimSuffix);
  own_subdirectory_ = ProcessSubdirectory(0, token);
  for (const std::string& parent : std::set{path_, temp_path_}) {
    for (size_t rank = 0; rank < process_count; ++rank) {
      files_.MakeDirectory(JoinPath(parent, ProcessSubdirectory(rank, token)));
    }
    // A checkpoint syncs only the two directories above a file, and this is the third.
    files_.Sync(ParentPath(parent));
  }
  return {path_, temp_path_, token};
}

std::unique_ptr<WorkDirectory> WorkDirectory::Join(FileSystem& files, const JoinTicket& ticket,
                                                   size_t rank) {
  std::unique_ptr<WorkDirectory> joined(new WorkDirectory(files, ticket, rank));
  for (const std::string& parent : std::set{ticket.path, ticket.temp_path}) {
    const std::string directory = JoinPath(parent, joined->own_subdirectory_);
    if (!IsVisible(files, directory)) {
      throw Error(
          fmt::format("{}: cannot see the work directory that rank 0 created. The image and --temp "
                      "must be on a file system that all processes share, under the same path.",
                      parent));
    }
    const std::string probe = JoinPath(directory, "probe.tmp");
    WriteFile(files, probe, "");
    files.Remove(probe);
  }
  return joined;
}

void WorkDirectory::RevokeEarlierClaims() {
  if (!was_in_use_) return;
  RemoveFilesExcept([](const std::string& path) { return !path.ends_with(kClaimSuffix); });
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

void WorkDirectory::CheckOwnership() const {
  if (StillOwned()) return;
  throw Error(fmt::format("{}: a later Ingot process has taken over this work", path_));
}

std::string WorkDirectory::journal_path() const { return JoinPath(path_, kJournalName); }

uint64_t WorkDirectory::DiskUsage() const {
  uint64_t bytes = TreeBytes(files_, path_);
  for (const std::string& directory : temp_directories_) bytes += TreeBytes(files_, directory);
  return bytes;
}

std::string WorkDirectory::NewPath(FileKind kind) {
  const std::string& parent = kind == FileKind::kImage ? path_ : temp_path_;
  if (own_subdirectory_.empty())
    return fmt::format("{}/{}-{}.tmp", parent, attempt_, next_file_number_++);
  return fmt::format("{}/{}/{}.tmp", parent, own_subdirectory_, next_file_number_++);
}

void WorkDirectory::RemoveFilesExcept(const std::function<bool(const std::string&)>& keep) {
  std::set<std::string> directories = temp_directories_;
  directories.insert(path_);
  for (const std::string& directory : directories) {
    if (files_.Stat(directory)) RemoveFilesIn(directory, keep);
  }
}

void WorkDirectory::RemoveFilesIn(const std::string& directory,
                                  const std::function<bool(const std::string&)>& keep) {
  for (const std::string& name : files_.List(directory)) {
    if (name == kLockName || name == kJournalName || name == kTempListName) continue;
    const std::string path = JoinPath(directory, name);
    if (!keep(path)) {
      RemoveTree(files_, path);
    } else if (name.starts_with(kRankPrefix)) {
      RemoveFilesIn(path, keep);
      files_.Remove(path);  // This succeeds only if the directory is empty.
    }
  }
}

void WorkDirectory::Remove() {
  RemoveFilesExcept([](const std::string&) { return false; });
  for (const std::string& directory : temp_directories_) files_.Remove(directory);
  for (const std::string_view name : {kJournalName, kTempListName, kLockName}) {
    files_.Remove(JoinPath(path_, name));
  }
  lock_.file.reset();  // NFS cannot remove a directory that has an open file.
  files_.Remove(path_);
}

void WorkDirectory::LimitPageCache(const std::string& path, uint64_t total_bytes) {
  constexpr size_t kFilesInFlight = 8;
  if (total_bytes < max_cached_bytes_) return;
  // Only pages that have reached the disk can be evicted, so each file waits for a few later ones.
  std::string oldest;
  {
    const MutexLock lock(mutex_);
    eviction_queue_.push_back(path);
    if (eviction_queue_.size() <= kFilesInFlight) return;
    oldest = std::move(eviction_queue_.front());
    eviction_queue_.pop_front();
  }
  files_.Evict(oldest);
}

}  // namespace ingot
