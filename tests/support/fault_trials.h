#pragma once

#include <functional>
#include <map>
#include <string>

#include "tests/support/faulty_files.h"

namespace ingot {

// The bytes of each file in a folder, by name. Empty if there is no such folder.
using FolderContent = std::map<std::string, std::string>;
FolderContent ContentOf(const std::string& folder);

// A command that writes an image, to be stopped at each of its file operations in turn.
struct FaultTrials {
  FolderContent before;  // What the image holds at the start; empty for none.
  // Must do the same operations each time, so use one thread and an interval of 0 or a long one.
  std::function<void(FileSystem& files, const std::string& image)> run;
  // Whether the rerun is stopped too, by the same fault at a seeded operation.
  bool twice = false;
  // Tries one operation in this many. Under a sanitizer it is fewer still.
  uint64_t stride = 1;
  bool thorough = false;  // Under a sanitizer too.
  bool mounted = false;   // Whether the image is a file system of its own. Requires `before`.
  std::function<bool(const std::string&)> ignored_syncs;

  // The first broken promise, or "" if there is none: after the fault the image is the old one or
  // the new, a rerun gives the files of a clean run, and nothing is left beside them.
  std::string FirstBreach(Fault fault) const;
};

}  // namespace ingot
