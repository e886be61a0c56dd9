#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <string>

#include "base/file_system.h"

namespace ingot {

// Where the unfinished work on an image lies, whatever --temp says: the lock, the journal and the
// files of the new image.
std::string WorkPathOf(const std::string& image);

// A locked directory for work in progress, and the folder under --temp that belongs to it.
// Thread-safe.
class WorkDirectory {
 public:
  // Null if another process holds it. `temp` may be empty.
  static std::unique_ptr<WorkDirectory> Lock(FileSystem& files, const std::string& path,
                                             const std::string& temp);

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
  WorkDirectory(FileSystem& files, std::string path, const std::string& temp,
                std::unique_ptr<File> lock);

  FileSystem& files_;
  std::string path_;
  std::string temp_path_;
  std::unique_ptr<File> lock_;
  bool was_in_use_ = false;
  // Under --temp, of this attempt and of earlier ones.
  std::set<std::string> outside_;
  std::atomic<uint64_t> next_name_ = 0;

  uint64_t cache_bytes_;
  std::mutex mutex_;
  std::deque<std::string> being_written_back_;
};

}  // namespace ingot
