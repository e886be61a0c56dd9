#include "ingot/load.h"

#include <exception>
#include <optional>

#include "base/job.h"
#include "base/mutex.h"
#include "base/periodic_thread.h"
#include "tools/api/image_info.h"
#include "tools/api/prepared_load.h"
#include "tools/api/source_reader.h"

namespace ingot {
namespace {

// Forwards a job's progress and messages to a LoadObserver, and its cancellation to the job.
class ObserverAdapter {
 public:
  explicit ObserverAdapter(const LoadObserver& observer)
      : observer_(observer),
        progress_([this](const std::string& message) { ForwardMessage(message); }) {
    constexpr double kPollSeconds = 0.1;
    Poll();
    poller_.emplace(kPollSeconds, [this] { Poll(); });
  }

  Progress& progress() { return progress_; }

  // Stops polling, and rethrows the exception of a callback if there was one.
  void Finish() {
    poller_.reset();
    const MutexLock lock(mutex_);
    if (callback_error_) std::rethrow_exception(callback_error_);
  }

 private:
  // Runs `callbacks` under the mutex. After one has thrown, the job is stopped and no more run.
  void Invoke(const std::function<void()>& callbacks) {
    const MutexLock lock(mutex_);
    try {
      if (!callback_error_) callbacks();
    } catch (...) {
      callback_error_ = std::current_exception();
      progress_.RequestStop();
    }
  }

  void Poll() {
    Invoke([&] {
      const Progress::Snapshot now = progress_.Read();
      if (observer_.on_progress && !now.phase.empty()) {
        observer_.on_progress({now.phase, now.fraction, now.seconds_left, now.statements});
      }
      if (observer_.cancelled && observer_.cancelled()) progress_.RequestStop();
    });
  }

  void ForwardMessage(const std::string& message) {
    if (observer_.on_message) Invoke([&] { observer_.on_message(message); });
  }

  const LoadObserver& observer_;
  Progress progress_;
  Mutex mutex_;
  std::exception_ptr callback_error_ GUARDED_BY(mutex_);
  std::optional<PeriodicThread> poller_;  // Declared last, so that it stops first.
};

// Runs `work` on the calling thread, while another thread reports its progress to `observer`. If a
// callback throws, the job is stopped and that exception is rethrown in place of Interrupted.
void RunWithObserver(const Resources& resources, const LoadObserver& observer,
                     const std::function<void(Job&)>& work) {
  ObserverAdapter adapter(observer);
  try {
    Job job(LocalFileSystem(), adapter.progress(), resources);
    work(job);
  } catch (const Interrupted&) {
    adapter.Finish();
    throw;
  }
  adapter.Finish();
}

LoadResult LoadWithObserver(const LoadOptions& options, const LoadObserver& observer,
                            const std::function<void(PreparedLoad&, Job&)>& set_inputs) {
  if (options.image.empty()) throw UsageError("LoadOptions::image is empty");
  PreparedLoad load(options);
  load.plan.recovery.command = "the same call to Ingot's library";
  LoadResult result;
  RunWithObserver({options.threads, options.memory_bytes, options.temp}, observer, [&](Job& job) {
    set_inputs(load, job);
    LoadReport report = load.Run(job);
    job.progress().EndPhase();
    ParseSummary& summary = report.summary;
    result = {.image = MakeImageInfo(report.manifest),
              .duplicates = report.duplicates,
              .rejected = summary.rejected,
              .skipped_files = summary.skipped_files,
              .passed_over = summary.ignored_files,
              .errors = std::move(summary.errors),
              .first_errors = std::move(summary.first_errors),
              .unfetched = std::move(load.unfetched),
              .resumed = report.resumed,
              .phases = job.progress().phases()};
    for (const auto& [kind, count] : summary.fixes) {
      (IsOmission(kind) ? result.left_out : result.mended)[kind] = count;
    }
  });
  return result;
}

}  // namespace

LoadResult LoadFiles(const std::vector<std::string>& inputs, const LoadOptions& options,
                     const LoadObserver& observer) {
  if (inputs.empty()) throw UsageError("there are no inputs to load");
  return LoadWithObserver(options, observer,
                          [&](PreparedLoad& load, Job& job) { load.FindInputs(inputs, job); });
}

LoadResult LoadStatements(const StatementSource& source, const LoadOptions& options,
                          const LoadObserver& observer) {
  return LoadWithObserver(options, observer, [&](PreparedLoad& load, Job&) {
    load.plan.recovery.restart = true;
    load.plan.inputs.push_back(MakeSourceInput(source));
  });
}

}  // namespace ingot
