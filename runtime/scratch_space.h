#pragma once

// A directory for temporary files, and the count of the disk space that they use. The files are
// created through a Task (task.h). Code that needs only temporary files uses these two classes
// without a Workspace.

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <string>

#include "base/file_system.h"
#include "base/job.h"
#include "base/mutex.h"
#include "runtime/work_directory.h"

namespace ingot {

// Thread-safe. No call is collective.
class ScratchSpace {
 public:
  // Creates a private directory under `temp`, or under the system's temporary directory if `temp`
  // is empty. Its files are never synced.
  ScratchSpace(FileSystem& files, const std::string& temp);
  // Creates a private directory under the job's --temp. The job's progress counts written bytes.
  explicit ScratchSpace(Job& job);
  // Uses the work directory of a resumable job.
  ScratchSpace(Job& job, std::unique_ptr<WorkDirectory> directory);
  // Removes the directory, unless it is retained or a later attempt has taken it over.
  ~ScratchSpace();

  FileSystem& files() const { return files_; }
  WorkDirectory& directory() const { return *directory_; }

  // Sets whether the directory outlives this object. Initially it does so on a worker process, and
  // if it holds the files of an earlier attempt.
  void set_retained(bool retained) { retained_ = retained; }
  // Removes the directory now, so that errors are reported.
  void Remove();

  // The disk space used by the files of journal records and of this process's running tasks.
  uint64_t bytes() const { return recorded_bytes_ + task_bytes_; }
  uint64_t peak_bytes() const { return peak_bytes_; }
  // The job's estimate of its peak, for the error message about a full disk.
  // It excludes what has been written into shared files, which bytes() does not count.
  uint64_t expected_bytes() const {
    return expected_bytes_ - std::min<uint64_t>(expected_bytes_, range_bytes_);
  }
  void AddRangeBytes(uint64_t bytes) { range_bytes_ += bytes; }
  void set_expected_bytes(uint64_t bytes) { expected_bytes_ = bytes; }

  // Sets expected_bytes, and logs a warning if the temporary files or the result, which is written
  // to the work directory, will not fit.
  void WarnIfDiskIsTooSmall(uint64_t temporary_bytes, uint64_t result_bytes);

  // On the root, RecordStore counts the files that records own. A worker process sets the total
  // that it last received from the root.
  void AddRecordedBytes(uint64_t bytes) { recorded_bytes_ += bytes; }
  void SubtractRecordedBytes(uint64_t bytes) { recorded_bytes_ -= bytes; }
  void set_recorded_bytes(uint64_t bytes) { recorded_bytes_ = bytes; }

  // Each Task counts its files until it transfers or deletes them.
  void AddTaskBytes(uint64_t bytes);
  void SubtractTaskBytes(uint64_t bytes) { task_bytes_ -= bytes; }

  // Closes a task's `file` of `size` bytes, and starts writing it to the disk if that is useful.
  void CloseFile(File& file, uint64_t size, FileKind kind);
  // Closes the descriptors that CloseFile has kept open for the files of the new image. Call it
  // once a checkpoint has synced those files.
  void CloseImageFiles();

 private:
  void KeepOpenUntilSynced(const std::string& path);

  FileSystem& files_;
  Progress* progress_ = nullptr;
  const std::unique_ptr<WorkDirectory> directory_;
  bool durable_ = false;
  uint64_t spare_descriptors_ = 0;
  bool retained_ = false;
  bool removed_ = false;

  std::atomic<uint64_t> recorded_bytes_ = 0;
  std::atomic<uint64_t> task_bytes_ = 0;
  std::atomic<uint64_t> peak_bytes_ = 0;
  std::atomic<uint64_t> expected_bytes_ = 0;
  std::atomic<uint64_t> range_bytes_ = 0;

  Mutex mutex_;
  std::map<std::string, std::unique_ptr<File>> open_image_files_ GUARDED_BY(mutex_);
};

// Removes the private directories that this user's killed processes left under `temp`. Ignores
// errors. Creating a private directory does this too.
void RemoveAbandonedScratchDirectories(FileSystem& files, const std::string& temp);

}  // namespace ingot
