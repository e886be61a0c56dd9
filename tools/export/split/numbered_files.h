#pragma once

// Writes the files NAME-0001.EXT and on, and replaces those of an earlier export.

#include <memory>
#include <string>
#include <string_view>

#include "base/job.h"

namespace ingot::split {

// The files have hidden names until Commit. At any moment, even after a crash, the visible files
// are all from one export, and the first one exists only if all of them do. At most one of the
// files is open at a time. Not thread-safe.
class NumberedFiles {
 public:
  // `path` is DIR/NAME.EXT. Creates DIR if it does not exist. Throws Error if another process is
  // writing the same files.
  NumberedFiles(Job& job, const std::string& path, uint64_t count);
  // Removes the hidden files.
  ~NumberedFiles();

  // Files are numbered from zero here. Each must get at least one call, and no call may return to
  // an earlier one.
  void Append(uint64_t file, std::string_view bytes);
  uint64_t bytes() const { return bytes_; }
  void Close();

  // Returns where a file can be read between Close and Commit.
  std::string HiddenPath(uint64_t file) const;
  std::string Path(uint64_t file) const;

  // Warns of other files that a wildcard for these would match. Requires: Close was called.
  void Commit();

 private:
  void RemoveHiddenFiles();
  void RemoveEarlierFiles();
  void WarnOfOtherFiles() const;

  Job& job_;
  FileSystem& files_;
  std::string directory_;
  std::string start_;  // The path up to the number.
  std::string extension_;
  uint64_t count_;
  std::string lock_path_;
  std::unique_ptr<File> lock_;
  std::unique_ptr<File> open_;
  uint64_t open_number_ = 0;
  uint64_t bytes_ = 0;
  uint64_t written_back_ = 0;
};

}  // namespace ingot::split
