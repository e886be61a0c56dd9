#include "runtime/cluster/background_io.h"

#include <utility>

#include "base/error.h"

namespace ingot::cluster {

BackgroundIo::BackgroundIo(FileSystem& files) : files_(files) {
  thread_.emplace([this] { Run(); });
}

BackgroundIo::~BackgroundIo() { Finish(); }

void BackgroundIo::Sync(std::vector<std::string> paths,
                        std::function<void(std::optional<SerializedError>)> done) {
  Enqueue([this, paths = std::move(paths), done = std::move(done)] {
    try {
      for (const std::string& path : paths) files_.Sync(path);
    } catch (const Error&) {
      return done(SerializedError::From(std::current_exception()));
    }
    done(std::nullopt);
  });
}

void BackgroundIo::Remove(std::vector<std::string> paths) {
  Enqueue([this, paths = std::move(paths)] {
    try {
      for (const std::string& path : paths) files_.Remove(path);
    } catch (const Error&) {
      // The removal of the work directory encounters the same error, and reports it.
    }
  });
}

void BackgroundIo::Finish() {
  {
    const MutexLock lock(mutex_);
    stopping_ = true;
  }
  wake_.NotifyOne();
  thread_.reset();
}

void BackgroundIo::Enqueue(std::function<void()> request) {
  {
    const MutexLock lock(mutex_);
    if (!stopping_) queue_.push_back(std::move(request));
  }
  wake_.NotifyOne();
}

void BackgroundIo::Run() {
  for (;;) {
    std::function<void()> request;
    {
      const MutexLock lock(mutex_);
      while (!stopping_ && queue_.empty()) wake_.Wait(mutex_);
      if (queue_.empty()) return;
      request = std::move(queue_.front());
      queue_.pop_front();
    }
    request();
  }
}

}  // namespace ingot::cluster
