#pragma once

// The files that one task creates in a ScratchSpace, and those that it makes obsolete.

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "base/mutex.h"
#include "base/table/table.h"
#include "runtime/scratch_space.h"

namespace ingot {

// The size and checksum that a file had when it was closed.
struct FileMetadata {
  uint64_t bytes = 0;
  // Only the files of the new image have a checksum here, because they are published without being
  // read. All other files are tables, whose blocks are verified as they are read.
  std::optional<uint64_t> checksum;

  static auto Fields(auto& self) { return std::tie(self.bytes, self.checksum); }
};

using FileMetadataByPath = std::map<std::string, FileMetadata>;

// Bytes that a task wrote into a file that it shares with other tasks (see RangeWriter).
struct WrittenRange {
  std::string path;
  uint64_t offset = 0;
  uint64_t bytes = 0;
  uint64_t checksum = 0;

  static auto Fields(auto& self) {
    return std::tie(self.path, self.offset, self.bytes, self.checksum);
  }
};

struct TaskFiles {
  FileMetadataByPath created;
  std::vector<std::string> released;
  std::vector<WrittenRange> ranges;

  static auto Fields(auto& self) { return std::tie(self.created, self.released, self.ranges); }
};

// Owns a task's files until Checkpointer::Record or TakeFiles takes them. The destructor deletes
// the files that it still owns, so a failed task leaves nothing behind. Thread-safe.
class Task {
 public:
  explicit Task(ScratchSpace& scratch) : scratch_(scratch) {}
  ~Task();

  // Returns a factory of temporary files. Each File must be closed before the task is recorded, and
  // destroyed before the Task.
  NewFile new_file() {
    return [this] { return Create(FileKind::kTemporary); };
  }
  // Like new_file, but the files will be renamed into the new image.
  NewFile new_image_file() {
    return [this] { return Create(FileKind::kImage); };
  }
  // Marks files of this or of earlier tasks for deletion once this task is recorded.
  void ReleaseFiles(const std::vector<std::string>& paths);

  // Adds a range to the task's record. The next checkpoint syncs its file.
  void AddRange(WrittenRange range);
  ScratchSpace& scratch() const { return scratch_; }

  // TakeFiles and AdoptFiles move files to another Task, which may be in another process.
  [[nodiscard]] TaskFiles TakeFiles();
  void AdoptFiles(TaskFiles files);

 private:
  class TrackedFile;

  std::unique_ptr<File> Create(FileKind kind);
  void SetMetadata(const std::string& path, const FileMetadata& metadata);
  void AddBytes(uint64_t bytes);

  ScratchSpace& scratch_;
  std::atomic<uint64_t> bytes_ = 0;
  Mutex mutex_;
  TaskFiles files_ GUARDED_BY(mutex_);
};

}  // namespace ingot
