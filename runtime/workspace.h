#pragma once

// The runtime of one job (docs/architecture.md, "Tasks and recovery"). A Workspace opens and owns:
//
//   Cluster        the processes, and the collective calls between them
//   ScratchSpace   the directory of temporary files, and its disk usage
//   Checkpointer   journal records, checkpoints and resuming
//   StageRunner    stages of tasks, on the threads of all processes

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "base/job.h"
#include "base/units.h"
#include "runtime/checkpointer.h"
#include "runtime/cluster.h"
#include "runtime/job_state.h"
#include "runtime/scratch_space.h"
#include "runtime/stage_runner.h"
#include "runtime/task.h"

namespace ingot {

// Sizes that never affect a result. Tests reduce them, so that small inputs take every code path.
struct Tuning {
  size_t max_fan_in = 512;
  uint64_t min_task_items = uint64_t{1} << 17;
  uint64_t max_map_bytes = UINT64_MAX;  // Larger maps of ids are applied by sorting.
  size_t fragment_bytes = 256 * kKiB;
  uint64_t min_split_bytes = 4 * kMiB;  // For each thread of the process that parses the split.
};

// On destruction, the work directory is removed unless it holds a checkpoint of an unfinished job.
class Workspace {
 public:
  // Collective. Locks the work directory of `image`, and resumes an earlier attempt if there is
  // one. Throws Error if another process holds the lock, or if the earlier work is damaged or was
  // done for other options or data.
  Workspace(Job& job, const std::string& image, const RecoveryOptions& recovery,
            const Tuning& tuning = {});
  // Opens a workspace for work that is not worth resuming. It uses a private directory under
  // --temp, takes no checkpoints, and runs on this process only.
  explicit Workspace(Job& job, const Tuning& tuning = {});

  Job& job() const { return job_; }
  FileSystem& files() const { return job_.files(); }
  const Tuning& tuning() const { return tuning_; }

  Cluster& cluster() { return cluster_; }
  const Cluster& cluster() const { return cluster_; }
  ScratchSpace& scratch() { return *scratch_; }
  const ScratchSpace& scratch() const { return *scratch_; }
  Checkpointer& checkpointer() { return *checkpointer_; }
  const Checkpointer& checkpointer() const { return *checkpointer_; }
  StageRunner& stages() { return *stages_; }
  const StageRunner& stages() const { return *stages_; }

 private:
  void OpenOnRoot(const std::string& image, const RecoveryOptions& recovery);
  void OpenOnAllProcesses(const std::string& image, const RecoveryOptions& recovery);

  Job& job_;
  Tuning tuning_;
  Cluster cluster_;
  // These three are always set once the constructor has returned.
  std::optional<ScratchSpace> scratch_;
  std::optional<Checkpointer> checkpointer_;
  std::optional<StageRunner> stages_;
};

}  // namespace ingot
