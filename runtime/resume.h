#pragma once

// Reads the journal that an earlier attempt left, and decides whether its work can be resumed.

#include <cstdint>
#include <optional>
#include <string>

#include "base/job.h"
#include "runtime/job_state.h"
#include "runtime/record_store.h"
#include "runtime/work_directory.h"

namespace ingot {

// Returns the journal to resume from, or nothing if the job starts over. A job that has already
// published `image` is resumed even with --restart, so that its change is not applied twice. Throws
// Error if there is unfinished work that cannot be resumed, unless --restart discards it.
std::optional<JournalContents> FindResumableWork(Job& job, const WorkDirectory& directory,
                                                 const std::string& image,
                                                 const RecoveryOptions& recovery,
                                                 const DataFingerprints& current);

// A description of the work directory of an image, for `ingot info`.
struct UnfinishedWork {
  std::string directory;
  uint64_t bytes = 0;  // Unknown while the job is running.
  bool running = false;
  // Empty while the job is running, and if it stopped before its first checkpoint.
  std::optional<JobState> state;
  std::string version_error;  // The error message if another release wrote the journal.
};

// Changes nothing. Throws DamageError if the journal is damaged.
std::optional<UnfinishedWork> FindUnfinishedWork(FileSystem& files, const std::string& image);

}  // namespace ingot
