#pragma once

// Writes a command's output file atomically.

#include <memory>
#include <string>
#include <string_view>

#include "base/file_system.h"

namespace ingot {

// Writes under a temporary name, and renames the file once it is complete and synced. Standard
// output ("-"), devices and pipes are written directly. If the path is a symbolic link, its target
// is replaced. Not thread-safe.
class OutputFile {
 public:
  OutputFile(FileSystem& files, const std::string& path);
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
