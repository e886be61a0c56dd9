#pragma once

// Where a job's tasks run and leave their files (docs/architecture.md, "Tasks and recovery").
//
// A job is written as if nothing ever failed: a series of stages, each a list of tasks that read
// files, write new ones and return a value. When it is run again after a failure, a task that was
// done returns its recorded value at once. So what decides a stage's tasks must either follow from
// earlier values alone, or be kept with Remember: threads and memory may differ the next time.

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "base/job.h"
#include "base/record.h"
#include "base/table.h"
#include "loader/work/ledger.h"
#include "loader/work/work_directory.h"

namespace ingot {

// Sizes that never change a result. Tests shrink them, so that small inputs take every path.
struct Tuning {
  size_t max_fan_in = 512;
  uint64_t min_task_items = uint64_t{1} << 17;
  size_t piece_bytes = 256 * kKiB;
};

// What a job's result depends on: the value of each option, by its name as the user writes it.
using Identity = std::map<std::string, std::string>;

struct Recovery {
  double interval_seconds = 60;  // --interval
  bool restart = false;          // --restart
  std::string command;           // That resumes the job, for `ingot info` to show.
  Identity identity;
  // Whether work done under an `earlier` identity holds although `option` differs. May be unset.
  std::function<bool(const std::string& option, const Identity& earlier)> still_holds;
};

// What the journal says of a job as a whole.
struct JobState {
  Identity identity;
  std::string command;
  std::string phase;
  uint64_t percent = 0;  // Of the phase.
  std::string stage;     // The last in which a task ran.
  uint64_t attempt = 0;
  bool failed_on_input = false;
  bool sealed = false;  // Its files are being moved into the image.

  static constexpr const char* kKey = "job";
  static auto Fields(auto& self) {
    return std::tie(self.identity, self.command, self.phase, self.percent, self.stage, self.attempt,
                    self.failed_on_input, self.sealed);
  }
};

class Workspace;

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

 private:
  friend class Workspace;
  class CountedFile;

  std::unique_ptr<File> Create(bool beside_image);

  Workspace& workspace_;
  std::mutex mutex_;
  Ledger::Files made_;
  std::vector<std::string> released_;
  std::atomic<uint64_t> written_bytes_ = 0;
};

struct Stage {
  std::string name;    // Unique within the job.
  std::string phase;   // For progress and the report. Empty leaves the progress to the caller.
  std::string detail;  // For progress.
  size_t tasks = 0;
  size_t workers = SIZE_MAX;  // At most this many tasks at once.
};

// Thread-safe, but stages run one at a time.
class Workspace {
 public:
  // Locks the work on `image`, and takes up what an earlier attempt left. Throws Error if another
  // process holds it, or if what was left belongs to another identity.
  Workspace(Job& job, const std::string& image, const Recovery& recovery,
            const Tuning& tuning = {});
  // For work that is not worth resuming: under --temp or the system's, without recovery points.
  explicit Workspace(Job& job, const Tuning& tuning = {});
  // Keeps what a recovery point holds, unless the work is finished, and removes the rest.
  ~Workspace();

  Job& job() const { return job_; }
  FileSystem& files() const { return job_.files(); }
  const Tuning& tuning() const { return tuning_; }
  const WorkDirectory& directory() const { return *directory_; }
  // The state that an earlier attempt left, if this one resumes it.
  const std::optional<JobState>& earlier() const { return earlier_; }

  // Runs `task(index, files)` for each task that is not done, and returns the values of all.
  // Takes recovery points as they fall due. Throws Interrupted when asked to stop.
  template <class Value>
  std::vector<Value> Run(const Stage& stage, const std::function<Value(size_t, Task&)>& task) {
    RunEncoded(stage, [&](size_t index, Task& files) { return ToRecord(task(index, files)); });
    std::vector<Value> values;
    values.reserve(stage.tasks);
    for (size_t i = 0; i < stage.tasks; ++i) values.push_back(*Recall<Value>(TaskKey(stage, i)));
    return values;
  }

  // The value that `make` gave the first time.
  template <class Value>
  Value Remember(const std::string& key, const std::function<Value()>& make) {
    if (std::optional<Value> known = Recall<Value>(key)) return std::move(*known);
    Value value = make();
    ledger_->Record(key, ToRecord(value));
    return value;
  }

  template <class Value>
  std::optional<Value> Recall(const std::string& key) const {
    const std::optional<std::string> bytes = ledger_->Find(key);
    return bytes ? std::optional(FromRecord<Value>(*bytes)) : std::nullopt;
  }

  // Ends `task`: sets the record of `key`, which then holds the task's files with any it had.
  void Record(const std::string& key, std::string value, Task& task);
  // The same for a value without files, which is not by itself worth saving after a failure.
  void Record(const std::string& key, std::string value) { ledger_->Record(key, std::move(value)); }
  // No later task needs these files. Ignores those already released, and those it didn't make.
  void Release(const std::vector<std::string>& paths);
  bool Holds(const std::string& path) const { return ledger_->Holds(path); }
  // Drops all records but those whose keys start with `prefix`, so that their work is done again.
  void ForgetAllBut(const std::string& prefix);

  // Drops a task of the last stage if one of its files is missing or has the wrong size, so that it
  // runs again. Throws DamageError for such a file of an earlier stage.
  void CheckFiles();

  double interval_seconds() const { return interval_seconds_; }
  void RecoveryPoint();
  // The last recovery point, after which files may leave.
  void Seal();
  bool has_recovery_point() const { return ledger_->ever_committed(); }
  // Lets the next attempt start over without --restart if its options differ.
  void NoteBadInput();
  // From now on, records are not worth a recovery point unless `resumable` is set again.
  void set_resumable(bool resumable) { resumable_ = resumable; }
  // After a failure: keeps the work done, as far as the disk allows. Never throws.
  void SaveWhatIsDone() noexcept;
  // Removes everything.
  void Finish();

  uint64_t bytes() const { return ledger_->bytes() + unrecorded_bytes_; }
  uint64_t peak_bytes() const { return peak_bytes_; }
  // What the job expects to hold at its peak, for the message about a full disk.
  void set_expected_bytes(uint64_t bytes) { expected_bytes_ = bytes; }
  uint64_t expected_bytes() const { return expected_bytes_; }

 private:
  friend class Task;

  static std::string TaskKey(const Stage& stage, size_t index);
  void Resume(const Recovery& recovery, const std::string& image);
  void StartOver();
  void RunEncoded(const Stage& stage, const std::function<std::string(size_t, Task&)>& task);
  void RecoveryPointIfDue();

  Job& job_;
  Tuning tuning_;
  std::unique_ptr<WorkDirectory> directory_;
  std::unique_ptr<Ledger> ledger_;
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

  std::atomic<uint64_t> unrecorded_bytes_ = 0;
  std::atomic<uint64_t> peak_bytes_ = 0;
  std::atomic<uint64_t> expected_bytes_ = 0;
};

}  // namespace ingot
