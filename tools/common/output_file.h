#pragma once

// Writes a command's output file atomically.

#include <memory>
#include <string>
#include <string_view>

#include "base/file_system.h"
#include "base/units.h"

namespace ingot {

// Like MakeDirectories, but also syncs the parent of each directory that it creates.
void MakeDirectoriesDurably(FileSystem& files, const std::string& path);

// Returns the hidden name under which `path` is written. It is deterministic, so a file that a
// killed process has left is overwritten.
std::string UnfinishedPathOf(const std::string& path);
// Creates and locks `unfinished_path`. Throws an Error that names `path` if that is not possible.
std::unique_ptr<File> LockUnfinished(FileSystem& files, const std::string& unfinished_path,
                                     const std::string& path);

// Writes under a temporary name, and renames the file once it is complete and synced. Standard
// output ("-"), devices and pipes are written directly. If the path is a symbolic link, its target
// is replaced. Not thread-safe.
class OutputFile {
 public:
  // Starting writeback after this many bytes keeps the final sync short.
  static constexpr uint64_t kWritebackStepBytes = 32 * kMiB;

  // With kReplace, Commit replaces whatever is at the path, even a symbolic link or a pipe.
  enum class Target { kFollow, kReplace };

  OutputFile(FileSystem& files, const std::string& path, Target target = Target::kFollow);
  // Removes the temporary file unless Commit was called.
  ~OutputFile();

  // Returns whether `path` would be written directly, without a temporary file.
  static bool IsDirect(FileSystem& files, const std::string& path);

  // Also writes all output to `path`, so that output to a pipe or device can be read back.
  void CopyTo(const std::string& path) { copy_ = files_.Create(path); }

  void Append(std::string_view bytes);
  uint64_t bytes() const { return bytes_; }

  // Returns the path at which the output, or its copy, can be read until Commit.
  const std::string& Close();
  // Requires: Close was called.
  void Commit();

 private:
  FileSystem& files_;
  std::string path_;
  std::string temp_path_;  // Empty for direct output, and after Commit.
  std::unique_ptr<File> lock_;
  std::unique_ptr<File> file_;
  std::unique_ptr<File> copy_;
  uint64_t bytes_ = 0;
  uint64_t written_back_ = 0;
};

}  // namespace ingot
