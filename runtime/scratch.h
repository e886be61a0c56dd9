#pragma once

// Directories under --temp for work that is never resumed.

#include <memory>

#include "base/job.h"
#include "runtime/work_directory.h"

namespace ingot {

// Makes and locks a new directory, after RemoveAbandonedScratch.
std::unique_ptr<WorkDirectory> NewScratchDirectory(Job& job);

// Removes the directories that this user's killed processes left. Ignores errors.
void RemoveAbandonedScratch(Job& job);

}  // namespace ingot
