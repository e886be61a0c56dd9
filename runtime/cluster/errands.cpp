#include "runtime/cluster/errands.h"

#include "base/error.h"

namespace ingot {

Errands::Errands(FileSystem& files) : files_(files), thread_([this] { Run(); }) {}

Errands::~Errands() { Finish(); }

void Errands::Sync(std::vector<std::string> paths,
                   std::function<void(std::optional<RelayedError>)> done) {
  Add([this, paths = std::move(paths), done = std::move(done)] {
    try {
      for (const std::string& path : paths) files_.Sync(path);
    } catch (const Error&) {
      return done(RelayedError::Of(std::current_exception()));
    }
    done(std::nullopt);
  });
}

void Errands::Remove(std::vector<std::string> paths) {
  Add([this, paths = std::move(paths)] {
    try {
      for (const std::string& path : paths) files_.Remove(path);
    } catch (const Error&) {
      // The sweep meets the same error, and reports it.
    }
  });
}

void Errands::Finish() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Errands::Add(std::function<void()> errand) {
  {
    const std::lock_guard lock(mutex_);
    if (!ending_) queue_.push_back(std::move(errand));
  }
  wake_.notify_one();
}

void Errands::Run() {
  for (std::unique_lock lock(mutex_);; lock.lock()) {
    wake_.wait(lock, [&] { return ending_ || !queue_.empty(); });
    if (queue_.empty()) return;
    const std::function<void()> errand = std::move(queue_.front());
    queue_.pop_front();
    lock.unlock();
    errand();
  }
}

}  // namespace ingot
