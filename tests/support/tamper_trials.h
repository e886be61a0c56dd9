#pragma once

#include <functional>
#include <string>

#include "tests/support/fault_trials.h"

namespace ingot {

// A command that writes an image, to be killed at its file operations in turn. Before it runs
// again, one of its work files is damaged or deleted, or the image or a source is replaced.
struct TamperTrials {
  FolderContent before;  // What the image holds at the start; empty for none.
  FolderContent other;   // The image that is put in its place.
  // Must do the same operations each time, so use one thread and an interval of 0.
  std::function<void(FileSystem& files, const std::string& image, bool restart)> run;
  // Writes the command's input or source image: the original one, or another. May be unset.
  std::function<void(bool original)> write_source;

  // The first broken promise, or "" if there is none. The rerun either gives the files of a clean
  // run on what is there now, and does nothing twice, or it leaves the image as it is and names
  // --restart, with which it then succeeds.
  std::string FirstBreach(uint64_t seed) const;
};

}  // namespace ingot
