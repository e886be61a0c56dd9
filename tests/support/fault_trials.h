#pragma once

#include <functional>
#include <map>
#include <string>

#include "tests/support/fault_injection.h"

namespace ingot {

// The content of each file below a folder, by relative path. It is empty if the folder does not
// exist.
using FolderContent = std::map<std::string, std::string>;
FolderContent ContentOf(const std::string& folder);

// Runs a command that writes an image, and injects a fault at each of its file operations in turn.
struct FaultTrials {
  FolderContent before;  // The image's initial content, or empty if there is no image.
  // The command must be deterministic, so use one thread and an interval of 0 or a long one.
  std::function<void(FileSystem& files, const std::string& image)> run;
  // Whether the second attempt also gets the fault, at a seeded operation.
  bool twice = false;
  // Only one operation in this many is tried, and fewer under a sanitizer.
  uint64_t stride = 1;
  bool thorough = false;  // Whether the stride stays the same under a sanitizer.
  bool mounted = false;   // Whether the image is a file system of its own. Requires `before`.
  std::function<bool(const std::string&)> ignored_syncs;

  // Describes the first violation, or returns "". After a fault the image must be the old or the
  // new one, and a second attempt must give the files of a clean run and leave no others.
  std::string FirstViolation(Fault fault) const;
};

}  // namespace ingot
