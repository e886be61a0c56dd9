#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/file_system.h"

namespace ingot {

// A file that has its name only once it is whole and on the disk. Standard output ("-"), devices
// and pipes are written directly. A symbolic link keeps pointing at the file. Not thread-safe.
class OutputFile {
 public:
  OutputFile(FileSystem& files, const std::string& path);
  // Leaves nothing behind, unless it was committed.
  ~OutputFile();

  static bool IsDirect(FileSystem& files, const std::string& path);

  // Also writes everything to `path`, for an output that can't be read back.
  void KeepCopy(const std::string& path) { copy_ = files_.Create(path); }

  void Append(std::string_view bytes);
  uint64_t bytes() const { return bytes_; }

  // Returns the path under which it, or its copy, can be read until Commit.
  const std::string& Close();
  // Requires: Close was called.
  void Commit();

 private:
  FileSystem& files_;
  std::string path_;
  std::string unfinished_;  // Empty if it is written directly, and after Commit.
  std::unique_ptr<File> lock_;
  std::unique_ptr<File> file_;
  std::unique_ptr<File> copy_;
  uint64_t bytes_ = 0;
  uint64_t written_back_ = 0;
};

}  // namespace ingot
