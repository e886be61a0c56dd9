#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <tuple>

#include "base/file_system.h"

namespace ingot {

// Where the unfinished work on an image lies, whatever --temp says: the lock, the journal and the
// files of the new image.
std::string WorkPathOf(const std::string& image);

// Where a copy of the journal lies from just before the image is published until the work directory
// is gone. A rerun knows by it that the job is finished.
std::string JournalCopyPathOf(const std::string& image);

// Sixteen hexadecimal digits that no other process comes up with.
std::string RandomToken();

// The rank that wrote the temporary file `path`, if several did the job.
std::optional<size_t> WriterOf(std::string_view path);

// What rank 0 tells the others of its directory.
struct Invitation {
  std::string path;
  std::string temp_path;
  std::string token;  // Of this attempt alone.

  static auto Fields(auto& self) { return std::tie(self.path, self.temp_path, self.token); }
};

// A locked directory for work in progress, and the folder under --temp that belongs to it.
// Thread-safe.
class WorkDirectory {
 public:
  // Null if another process holds it. `temp` may be empty.
  static std::unique_ptr<WorkDirectory> Lock(FileSystem& files, const std::string& path,
                                             const std::string& temp,
                                             WithoutLocks without_locks = WithoutLocks::kFail);
  // False on a file system without locks.
  bool lock_is_enforced() const { return lock_.enforced; }

  // Makes a folder for each rank. No other attempt uses their names, so a rank that outlives its
  // job can overwrite or delete nothing that counts.
  Invitation Invite(size_t ranks);
  // For another rank, which takes no lock. Throws Error unless it can see and write its folder.
  static std::unique_ptr<WorkDirectory> Join(FileSystem& files, const Invitation& invitation,
                                             size_t rank);
  // False once a later attempt has swept the directory. After Invite, the lock alone is not
  // trusted: a network file system takes it from a node that it has lost touch with.
  bool StillOwned() const;

  const std::string& path() const { return path_; }
  const std::string& temp_path() const { return temp_path_; }
  std::string journal_path() const;
  // Whether an earlier attempt left something here.
  bool was_in_use() const { return was_in_use_; }

  uint64_t Bytes() const;

  // A name that no other file of this `attempt` has.
  std::string NewPath(uint64_t attempt, bool beside_image);
  // Deletes the files of earlier attempts that are not `wanted`.
  void Sweep(const std::function<bool(const std::string&)>& wanted);
  // Deletes everything, the lock last.
  void Remove();

  // Keeps temporary files from filling the page cache, once `total_bytes` of them are too many.
  void FileWritten(const std::string& path, uint64_t total_bytes);

 private:
  WorkDirectory(FileSystem& files, std::string path, const std::string& temp, FileLock lock);
  WorkDirectory(FileSystem& files, const Invitation& invitation, size_t rank);

  void SweepFolder(const std::string& folder,
                   const std::function<bool(const std::string&)>& wanted);

  FileSystem& files_;
  std::string path_;
  std::string temp_path_;
  FileLock lock_;
  // With several ranks: this one's folder within each of the two paths, and the file that says
  // whose the directory is.
  std::string own_folder_;
  std::string claim_path_;
  bool was_in_use_ = false;
  // Under --temp, of this attempt and of earlier ones.
  std::set<std::string> outside_;
  std::atomic<uint64_t> next_name_ = 0;

  uint64_t cache_bytes_;
  std::mutex mutex_;
  std::deque<std::string> being_written_back_;
};

}  // namespace ingot
