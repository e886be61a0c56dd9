#pragma once

// The layout and the locking of a work directory: the lock file, the journal, the files that tasks
// write, and the job's directory under --temp.

#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>

#include "base/file_system.h"
#include "base/mutex.h"

namespace ingot {

// Returns the work directory of `image`. It holds the lock, the journal and the files of the new
// image, regardless of --temp.
std::string WorkPathOf(const std::string& image);

// Returns the path of the journal's copy, which exists from just before `image` is published until
// the work directory has been removed. It tells a rerun that the job has finished.
std::string JournalCopyPathOf(const std::string& image);

// Returns sixteen random hexadecimal digits.
std::string RandomToken();

// Returns the rank of the process that wrote the file `path`, if several processes did the job.
std::optional<size_t> WriterRankOf(std::string_view path);

enum class FileKind {
  kTemporary,  // Lies under --temp, if that is given.
  kImage,      // Lies in the work directory, so that it can be renamed into the image.
};

// The information that a worker process needs to use the root's work directory.
struct JoinTicket {
  std::string path;
  std::string temp_path;
  std::string token;  // Unique to this attempt.

  static auto Fields(auto& self) { return std::tie(self.path, self.temp_path, self.token); }
};

// Thread-safe, except for Claim, set_attempt and Remove.
class WorkDirectory {
 public:
  // Creates and locks the directory `path`. Returns null if another process holds the lock. `temp`
  // may be empty.
  static std::unique_ptr<WorkDirectory> Lock(FileSystem& files, const std::string& path,
                                             const std::string& temp,
                                             WithoutLocks without_locks = WithoutLocks::kFail);
  // Locks WorkPathOf(image), as every writer of an image must. Throws Error if it is locked.
  static std::unique_ptr<WorkDirectory> LockImage(FileSystem& files, const std::string& image,
                                                  const std::string& temp);
  // Opens the root's directory on a worker process, without a lock. Throws Error unless this
  // process can see and write its subdirectories.
  static std::unique_ptr<WorkDirectory> Join(FileSystem& files, const JoinTicket& ticket,
                                             size_t rank);

  const std::string& path() const { return path_; }
  const std::string& temp_path() const { return temp_path_; }
  std::string journal_path() const;
  // Returns false on a file system without locks.
  bool lock_is_enforced() const { return lock_.enforced; }
  // Whether this object was returned by Join.
  bool is_joined() const { return is_joined_; }
  // Whether an earlier attempt left files here.
  bool was_in_use() const { return was_in_use_; }
  uint64_t DiskUsage() const;

  // Fences this attempt off from others where the lock is not enough: a network file system revokes
  // the lock of a node that it cannot reach. Creates a claim file, and a subdirectory for each
  // process. No other attempt uses these names, so a stale process can damage only its own files.
  JoinTicket Claim(size_t process_count);
  // Deletes the claim files of earlier attempts. Requires: Claim has not been called.
  void RevokeEarlierClaims();
  // Returns false once a later attempt has revoked this attempt's claim.
  bool StillOwned() const;
  // Throws Error unless StillOwned.
  void CheckOwnership() const;

  // The attempt's number keeps the names of its files apart from those of earlier attempts.
  void set_attempt(uint64_t attempt) { attempt_ = attempt; }
  // Returns an unused path for a file.
  std::string NewPath(FileKind kind);
  // Deletes each file or subdirectory for which `keep` is false, apart from the lock and the
  // journal. Descends into the subdirectories of processes that are kept.
  void RemoveFilesExcept(const std::function<bool(const std::string&)>& keep);
  // Deletes everything, and the lock last.
  void Remove();

  // Call this for each closed file. Once the temporary files' `total_bytes` exceed a quarter of the
  // machine's memory, it evicts closed files from the page cache.
  void LimitPageCache(const std::string& path, uint64_t total_bytes);

 private:
  WorkDirectory(FileSystem& files, std::string path, const std::string& temp, FileLock lock);
  WorkDirectory(FileSystem& files, const JoinTicket& ticket, size_t rank);

  void RemoveFilesIn(const std::string& directory,
                     const std::function<bool(const std::string&)>& keep);

  FileSystem& files_;
  std::string path_;
  std::string temp_path_;
  FileLock lock_;
  // After Claim or Join, the name of this process's subdirectory in `path_` and in `temp_path_`.
  std::string own_subdirectory_;
  std::string claim_path_;
  bool is_joined_ = false;
  bool was_in_use_ = false;
  // The directories under --temp of this attempt and of earlier ones.
  std::set<std::string> temp_directories_;
  uint64_t attempt_ = 0;
  std::atomic<uint64_t> next_file_number_ = 0;

  const uint64_t max_cached_bytes_;
  Mutex mutex_;
  std::deque<std::string> eviction_queue_ GUARDED_BY(mutex_);
};

}  // namespace ingot
