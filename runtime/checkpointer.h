#pragma once

// Records a job's results, makes them durable at checkpoints, and restores them when the job is
// resumed (docs/recovery.md). A record is a value under a key, together with the files it owns.

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "base/error.h"
#include "base/job.h"
#include "base/mutex.h"
#include "base/record.h"
#include "base/stopwatch.h"
#include "runtime/cluster.h"
#include "runtime/job_state.h"
#include "runtime/record_store.h"
#include "runtime/scratch_space.h"
#include "runtime/task.h"

namespace ingot {

// The facts about the current attempt that the root sends to the worker processes.
struct AttemptInfo {
  DataFingerprints fingerprints;
  std::optional<JobState> previous;

  static auto Fields(auto& self) { return std::tie(self.fingerprints, self.previous); }
};

// Thread-safe. No call is collective, and only the root has the records. Functions that read them
// are marked root-only, and fail a CHECK on a worker process: call them inside Cluster::RunOnRoot.
// The other functions may be called on every process, and change something only on the root.
class Checkpointer {
 public:
  // Root-only. Resumes the work in `scratch`, or starts over. Throws like FindResumableWork.
  Checkpointer(Job& job, Cluster& cluster, ScratchSpace& scratch, const std::string& image,
               const RecoveryOptions& recovery);
  // Constructs the checkpointer of a worker process.
  Checkpointer(Job& job, Cluster& cluster, ScratchSpace& scratch, double interval_seconds,
               AttemptInfo attempt);
  // Constructs a checkpointer that keeps its records in memory and never takes a checkpoint.
  Checkpointer(Job& job, Cluster& cluster, ScratchSpace& scratch);
  // Tells `scratch` to retain its directory if and only if there is a checkpoint.
  ~Checkpointer();

  const DataFingerprints& fingerprints() const { return attempt_.fingerprints; }
  // The state of the attempt that this one resumes, if there is one.
  const std::optional<JobState>& previous_attempt() const { return attempt_.previous; }
  // Whether the previous attempt published the image, so that only its clean-up remains.
  bool previous_attempt_published() const {
    return attempt_.previous && attempt_.previous->IsPublished(attempt_.fingerprints);
  }

  // Completes `task`: sets the value of `key`, and adds the task's files to that record.
  void Record(const std::string& key, std::string value, Task& task);
  // Sets the value of `key`. This does not count as completed work for CheckpointAfterFailure.
  void Record(const std::string& key, std::string value);
  // Drops all records whose keys do not start with `prefix`, so that their work is repeated.
  void DropRecordsExcept(const std::string& prefix);
  // Deletes files that records own. If the journal refers to any of them, this first takes a
  // checkpoint. While `resumable` is false, such files remain. Root-only.
  // Requires: no process still reads the files. StageRunner::ReleaseFiles ensures that.
  void ReleaseFiles(const std::vector<std::string>& paths);

  // Returns the value of `key`, as it was recorded or decoded as a Value. Root-only.
  std::optional<std::string> FindEncoded(const std::string& key) const { return store().Find(key); }
  template <class Value>
  std::optional<Value> Find(const std::string& key) const {
    const std::optional<std::string> bytes = FindEncoded(key);
    return bytes ? std::optional(FromRecord<Value>(*bytes)) : std::nullopt;
  }
  // Returns whether a record owns the file. Root-only.
  bool OwnsFile(const std::string& path) const { return store().OwnsFile(path); }
  // Compares the file at `location` with the size and checksum recorded for `path`. The two paths
  // differ if publishing has moved the file. Root-only.
  // Requires: OwnsFile(path).
  std::optional<DamageError> FindDamage(const std::string& path, const std::string& location) const;
  // Returns the ranges that recorded tasks wrote. Root-only.
  std::vector<WrittenRange> WrittenRanges() const;
  // Compares `range` of the file at `location` with its checksum.
  std::optional<DamageError> FindDamage(const WrittenRange& range,
                                        const std::string& location) const;
  // Calls FindDamage for every file and range. If a damaged one is from the stage that was running
  // last, drops the record of its task, which then runs again. Otherwise throws DamageError. Does
  // nothing after Seal.
  void VerifyFiles();

  // Returns the key of the record of a stage's task.
  static std::string TaskKey(const std::string& stage, size_t index);
  void set_current_stage(const std::string& stage);

  double interval_seconds() const { return interval_seconds_; }
  // While `resumable` is false, no checkpoints are taken. Seal sets it to true.
  void set_resumable(bool resumable) { resumable_ = resumable; }
  // Always false on a worker process.
  bool has_checkpoint() const { return store_ && store_->journal_exists(); }
  bool CheckpointIsDue();
  // Syncs the new files, commits the records, and deletes the released files.
  void Checkpoint();
  // Takes a checkpoint if the interval has passed, unless another thread is already taking one.
  void CheckpointIfDue();
  // Saves the completed work, as far as the disk allows.
  void CheckpointAfterFailure() noexcept;
  // Records that bad input caused the failure. A rerun with other options then starts over without
  // needing --restart.
  void MarkFailedOnInput();

  // Takes the final checkpoint, after which files may be moved into the image, and copies the
  // journal to JournalCopyPathOf(image). Root-only.
  void Seal(uint64_t new_image_fingerprint);
  // Removes the work directory and the journal. After Seal, a failure to do so is only a warning.
  void Finish();
  // Like Finish, for a job that has failed. No further checkpoint is taken.
  void Discard() {
    set_resumable(false);
    Finish();
  }

 private:
  RecordStore& store() const {
    CHECK(cluster_.is_root());
    return *store_;
  }
  JobState CopyOfState();
  void Resume(JournalContents contents);
  void StartOver();

  Job& job_;
  Cluster& cluster_;
  ScratchSpace& scratch_;
  const double interval_seconds_;
  AttemptInfo attempt_;
  std::unique_ptr<RecordStore> store_;  // Null on a worker process.
  std::string journal_copy_path_;
  bool durable_ = false;  // Whether this process ever takes checkpoints.
  std::atomic<bool> resumable_ = true;
  std::atomic<bool> has_completed_tasks_ = false;

  Mutex mutex_;
  JobState state_ GUARDED_BY(mutex_);
  Stopwatch since_checkpoint_ GUARDED_BY(mutex_);
  bool checkpoint_running_ GUARDED_BY(mutex_) = false;
};

}  // namespace ingot
