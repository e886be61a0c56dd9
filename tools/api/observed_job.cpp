#include "tools/api/observed_job.h"

#include <exception>
#include <optional>

#include "base/mutex.h"
#include "base/periodic_thread.h"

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
        observer_.on_progress({now.phase, now.share, now.seconds_left, now.statements});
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

}  // namespace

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

}  // namespace ingot
