#pragma once

#include <functional>
#include <string>

#include "tests/support/fault_trials.h"

namespace ingot {

// Runs a command that writes an image, and kills it at each file operation in turn. Before the next
// attempt, one of its work files is damaged or deleted, or the image or a source is replaced.
struct TamperTrials {
  FolderContent before;  // The image's initial content, or empty if there is no image.
  FolderContent other;   // The image that replaces it in some trials.
  // The command must be deterministic, so use one thread and an interval of 0.
  std::function<void(FileSystem& files, const std::string& image, bool restart)> run;
  // Writes the command's input or source image: the original one, or another. May be unset.
  std::function<void(bool original)> write_source;

  // Describes the first violation, or returns "". The second attempt must either give the files of
  // a clean run on the current data, applying nothing twice, or leave the image unchanged and
  // suggest --restart, with which it must then succeed.
  std::string FirstViolation(uint64_t seed) const;
};

}  // namespace ingot
