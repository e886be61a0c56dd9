#pragma once

#include <optional>
#include <string>

#include "runtime/workspace.h"

namespace ingot {

struct UnfinishedWork {
  std::string directory;
  uint64_t bytes = 0;  // Not known while it is running.
  bool running = false;
  // Empty while it is running, and if it stopped before its first recovery point.
  std::optional<JobState> state;
  std::string refusal;  // Why it can't be resumed, if another release left it.
};

// Changes nothing. Throws DamageError for a damaged journal.
std::optional<UnfinishedWork> FindUnfinishedWork(FileSystem& files, const std::string& image);

}  // namespace ingot
