#pragma once

// Where a job's tasks run and leave their files (docs/architecture.md, "Tasks and recovery").
//
// A job is written as if nothing ever failed: a series of stages, each a list of tasks that read
// files, write new ones and return a value. When it is run again after a failure, a task that was
// done returns its recorded value at once. So what decides a stage's tasks must either follow from
// earlier values alone, or be kept with Remember: threads and memory may differ the next time.
//
// Where several ranks do the job, each runs all of its code, and they share out the tasks. What is
// marked as a step is then a step of the Executor, and never for a task to call. A task's only
// effects are its value and its files, and code outside tasks and Lead writes no file.

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/executor.h"
#include "base/job.h"
#include "base/record.h"
#include "base/table/table.h"
#include "runtime/job_state.h"
#include "runtime/ledger.h"
#include "runtime/work_directory.h"

namespace ingot {

// Sizes that never change a result. Tests shrink them, so that small inputs take every path.
struct Tuning {
  size_t max_fan_in = 512;
  uint64_t min_task_items = uint64_t{1} << 17;
  size_t piece_bytes = 256 * kKiB;
  uint64_t min_slice_bytes = 4 * kMiB;  // Of a file that ranks share, for each thread.
};

class Workspace;

struct TaskFiles {
  Ledger::Files made;
  std::vector<std::string> released;

  static auto Fields(auto& self) { return std::tie(self.made, self.released); }
};

// The files that one task makes. They are deleted unless it is recorded as done. Thread-safe.
class Task {
 public:
  explicit Task(Workspace& workspace) : workspace_(workspace) {}
  ~Task();

  // Its files must be closed before it is done, and must not outlive it.
  NewFile new_file() {
    return [this] { return Create(false); };
  }
  // For the files of the new image, which must be on its file system.
  NewFile new_image_file() {
    return [this] { return Create(true); };
  }
  // These files, its own or those of earlier tasks, are not needed once it is done.
  void Release(const std::vector<std::string>& paths);

  // Passes its files on to another task, which may be another rank's.
  [[nodiscard]] TaskFiles HandOver();
  void Adopt(TaskFiles files);

 private:
  class CountedFile;

  std::unique_ptr<File> Create(bool beside_image);
  void Count(uint64_t bytes);

  Workspace& workspace_;
  std::mutex mutex_;
  TaskFiles files_;
  std::atomic<uint64_t> written_bytes_ = 0;
};

struct Stage {
  std::string name;    // Unique within the job.
  std::string phase;   // For progress and the report. Empty leaves the progress to the caller.
  std::string detail;  // For progress.
  size_t tasks = 0;
  size_t workers = SIZE_MAX;  // At most this many tasks at once, on this rank.
};

// Thread-safe, but stages run one at a time.
class Workspace {
 public:
  // Locks the work on `image`, and takes up what an earlier attempt left. Throws Error if another
  // process holds it, or if what was left is damaged or for other options or data. A step.
  Workspace(Job& job, const std::string& image, const Recovery& recovery,
            const Tuning& tuning = {});
  // For work that is not worth resuming: under --temp or the system's, without recovery points
  // and on this rank alone.
  explicit Workspace(Job& job, const Tuning& tuning = {});
  // Keeps what a recovery point holds, unless the work is finished, and removes the rest.
  ~Workspace();

  Job& job() const { return job_; }
  FileSystem& files() const { return job_.files(); }
  const Tuning& tuning() const { return tuning_; }
  const WorkDirectory& directory() const { return *directory_; }
  // The state that an earlier attempt left, if this one resumes it.
  const std::optional<JobState>& earlier() const { return earlier_; }
  // Whether that attempt published the image, so that only its clean-up is left.
  bool earlier_was_published() const {
    return earlier_ && earlier_->IsPublished(state_.fingerprints);
  }
  const Fingerprints& fingerprints() const { return state_.fingerprints; }

  size_t ranks() const { return seat_.ranks; }
  bool leads() const { return seat_.rank == 0; }
  // To plan with: the threads of all ranks together, and the least Job::memory of any.
  size_t threads() const { return ranks() == 1 ? job_.threads().count() : capacity_.threads; }
  uint64_t least_memory() const { return ranks() == 1 ? job_.memory() : capacity_.least_memory; }

  // Runs `task(index, files)` for each task that is not done, and returns the values of all.
  // Takes recovery points as they fall due. Throws Interrupted when asked to stop. A step.
  template <class Value>
  std::vector<Value> Run(const Stage& stage, const std::function<Value(size_t, Task&)>& task) {
    return Decode<Value>(
        RunEncoded(stage, [&](size_t index, Task& files) { return ToRecord(task(index, files)); }));
  }

  // The same, but nothing is recorded: the tasks' files become those of `owner` on rank 0.
  template <class Value>
  std::vector<Value> Compute(const Stage& stage, Task& owner,
                             const std::function<Value(size_t, Task&)>& task) {
    return Decode<Value>(ComputeEncoded(
        stage, owner, [&](size_t index, Task& files) { return ToRecord(task(index, files)); }));
  }

  // A step, for work whose tasks can't be listed beforehand.
  void Together(const std::string& name, const SharedWork& shared);

  // The value that `make` gave the first time. `make` may run stages. A step.
  template <class Value>
  Value Remember(const std::string& key, const std::function<Value()>& make) {
    return FromRecord<Value>(RememberEncoded(key, [&] { return ToRecord(make()); }));
  }

  // A step.
  template <class Value>
  std::optional<Value> Recall(const std::string& key) const {
    const std::optional<std::string> bytes = Find(key);
    return bytes ? std::optional(FromRecord<Value>(*bytes)) : std::nullopt;
  }

  // A step in which rank 0 works alone. `work` may recall and record, but runs no stage.
  void Lead(const std::string& name, const std::function<void()>& work) const;
  // The same, and all ranks get the value.
  template <class Value>
  Value Lead(const std::string& name, const std::function<Value()>& make) const {
    if (alone_) return make();
    return FromRecord<Value>(LeadEncoded(name, [&] { return ToRecord(make()); }));
  }

  // No later task needs these files. Ignores those already released, and those it didn't make.
  // A step, as is Holds.
  void Release(const std::vector<std::string>& paths);
  bool Holds(const std::string& path) const;

  // Those from here on act on rank 0, and do nothing on the others.

  // Ends `task`: sets the record of `key`, which then holds the task's files with any it had.
  void Record(const std::string& key, std::string value, Task& task);
  // The same for a value without files, which is not by itself worth saving after a failure.
  void Record(const std::string& key, std::string value);
  // Drops all records but those whose keys start with `prefix`, so that their work is done again.
  void ForgetAllBut(const std::string& prefix);

  // Drops a task of the last stage if one of its files fails FindDamage, so that it runs again.
  // Throws DamageError for such a file of an earlier stage.
  void CheckFiles();
  // Compares the file at `location` with the FileRecord of the one that a task wrote at `path`.
  // Requires: this is rank 0, and holds `path`.
  std::optional<DamageError> FindDamage(const std::string& path, const std::string& location) const;

  double interval_seconds() const { return interval_seconds_; }
  void RecoveryPoint();
  bool RecoveryPointIsDue();
  // The last recovery point, after which files may leave. `result` is the new image's fingerprint.
  void Seal(uint64_t result);
  bool has_recovery_point() const { return leads() && ledger_->ever_committed(); }
  // Throws Error if a later attempt has taken the work over.
  void CheckOwnership() const;
  // Lets the next attempt start over without --restart if its options differ.
  void NoteBadInput();
  // From now on, records are not worth a recovery point unless `resumable` is set again.
  void set_resumable(bool resumable) { resumable_ = resumable; }
  // After a failure: keeps the work done, as far as the disk allows. Never throws.
  void SaveWhatIsDone() noexcept;
  // Removes everything. After Seal, a failure to do so is only a warning.
  void Finish();

  uint64_t bytes() const {
    return (leads() ? ledger_->bytes() : leaders_bytes_.load()) + unrecorded_bytes_;
  }
  uint64_t peak_bytes() const { return peak_bytes_; }
  // What the job expects to hold at its peak, for the message about a full disk.
  void set_expected_bytes(uint64_t bytes) { expected_bytes_ = bytes; }
  uint64_t expected_bytes() const { return expected_bytes_; }

 private:
  friend class Task;

  using EncodedTask = std::function<std::string(size_t, Task&)>;
  using TakeResult = std::function<void(size_t index, std::string value, TaskFiles files)>;

  // Of all ranks.
  struct Capacity {
    uint64_t threads = 0;
    uint64_t least_threads = UINT64_MAX;
    uint64_t least_memory = UINT64_MAX;

    static auto Fields(auto& self) {
      return std::tie(self.threads, self.least_threads, self.least_memory);
    }
  };

  template <class Value>
  static std::vector<Value> Decode(std::vector<std::string> encoded) {
    std::vector<Value> values;
    values.reserve(encoded.size());
    for (std::string& bytes : encoded)
      values.push_back(FromRecord<Value>(std::exchange(bytes, {})));
    return values;
  }

  void Open(const std::string& image, const Recovery& recovery);
  void OpenTogether(const std::string& image, const Recovery& recovery);
  // Both return false if the job has to start over.
  bool TakeUpPublishedJob(const Recovery& recovery, const Fingerprints& now);
  bool Resume(const Recovery& recovery, const Fingerprints& now, const std::string& image);
  void TakeUp(std::unique_ptr<Ledger> ledger, const JobState& earlier);
  void StartOver();
  void RemoveUnlessKept() noexcept;

  std::vector<std::string> RunEncoded(const Stage& stage, const EncodedTask& task);
  std::vector<std::string> ComputeEncoded(const Stage& stage, Task& owner, const EncodedTask& task);
  // Runs the tasks that rank 0 lists as `waiting`, and gives it their results.
  void Distribute(const Stage& stage, const std::vector<size_t>& waiting, const EncodedTask& task,
                  const TakeResult& take);
  std::string RememberEncoded(const std::string& key, const std::function<std::string()>& make);
  std::string LeadEncoded(const std::string& name, const std::function<std::string()>& make) const;
  std::optional<std::string> Find(const std::string& key) const;
  void RecoveryPointIfDue();
  void KeepOpenUntilSynced(const std::string& path);

  Job& job_;
  Tuning tuning_;
  LocalExecutor local_{job_.files()};
  Executor& executor_;
  Seat seat_ = executor_.seat();
  Capacity capacity_;
  mutable std::atomic<bool> alone_ = seat_.ranks == 1;  // Or within Lead.
  std::unique_ptr<WorkDirectory> directory_;
  std::unique_ptr<Ledger> ledger_;  // On rank 0.
  std::string journal_copy_path_;
  std::optional<JobState> earlier_;
  bool durable_;
  double interval_seconds_;
  std::atomic<bool> resumable_ = true;
  std::atomic<bool> has_results_ = false;
  bool finished_ = false;

  std::mutex mutex_;
  JobState state_;
  Stopwatch since_recovery_point_;
  bool recovery_point_running_ = false;
  std::vector<std::unique_ptr<File>> open_image_files_;

  std::atomic<uint64_t> leaders_bytes_ = 0;
  std::atomic<uint64_t> unrecorded_bytes_ = 0;
  std::atomic<uint64_t> peak_bytes_ = 0;
  std::atomic<uint64_t> expected_bytes_ = 0;
};

}  // namespace ingot
