#include "tools/api/observed_job.h"

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

namespace ingot {
namespace {

class Watcher {
 public:
  explicit Watcher(const LoadObserver& observer)
      : observer_(observer), progress_([this](const std::string& message) { Say(message); }) {
    Look();
    thread_ = std::thread([this] {
      std::unique_lock lock(mutex_);
      while (!wake_.wait_for(lock, std::chrono::milliseconds(100), [&] { return ended_; })) Look();
    });
  }
  ~Watcher() { Join(); }

  Progress& progress() { return progress_; }

  void End() {
    Join();
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  void Join() {
    {
      const std::lock_guard lock(mutex_);
      ended_ = true;
    }
    wake_.notify_all();
    if (thread_.joinable()) thread_.join();
  }

  void Call(const std::function<void()>& callbacks) {
    try {
      if (!thrown_) callbacks();
    } catch (...) {
      thrown_ = std::current_exception();
      progress_.RequestStop();
    }
  }

  void Look() {
    Call([&] {
      const Progress::Snapshot now = progress_.Read();
      if (observer_.on_progress && !now.phase.empty()) {
        observer_.on_progress({now.phase, now.share, now.seconds_left, now.statements});
      }
      if (observer_.cancelled && observer_.cancelled()) progress_.RequestStop();
    });
  }

  void Say(const std::string& message) {
    const std::lock_guard lock(mutex_);
    if (observer_.on_message) Call([&] { observer_.on_message(message); });
  }

  const LoadObserver& observer_;
  Progress progress_;
  std::mutex mutex_;  // Held during every callback.
  std::condition_variable wake_;
  bool ended_ = false;
  std::exception_ptr thrown_;
  std::thread thread_;
};

}  // namespace

void RunObserved(const Resources& resources, const LoadObserver& observer,
                 const std::function<void(Job&)>& work) {
  Watcher watcher(observer);
  try {
    Job job(LocalFileSystem(), watcher.progress(), resources);
    work(job);
  } catch (const Interrupted&) {
    watcher.End();
    throw;
  }
  watcher.End();
}

}  // namespace ingot
