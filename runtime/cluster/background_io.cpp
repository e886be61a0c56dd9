#include "runtime/cluster/background_io.h"

#include <utility>

#include "base/error.h"
#include "base/record.h"

namespace ingot::cluster {

BackgroundIo::BackgroundIo(FileSystem& files, std::function<void(Message)> reply)
    : files_(files), reply_(std::move(reply)) {
  thread_.emplace([this] { Run(); });
}

void BackgroundIo::Finish() {
  {
    const MutexLock lock(mutex_);
    stopping_ = true;
  }
  wake_.NotifyOne();
  thread_.reset();
}

void BackgroundIo::Enqueue(Message request) {
  {
    const MutexLock lock(mutex_);
    if (!stopping_) queue_.push_back(std::move(request));
  }
  wake_.NotifyOne();
}

void BackgroundIo::Run() {
  for (;;) {
    Message request;
    {
      const MutexLock lock(mutex_);
      while (!stopping_ && queue_.empty()) wake_.Wait(mutex_);
      if (queue_.empty()) return;
      request = std::move(queue_.front());
      queue_.pop_front();
    }
    Execute(request);
  }
}

void BackgroundIo::Execute(const Message& request) {
  const bool sync = request.kind == Message::Kind::kSync;
  Message done{.kind = Message::Kind::kSyncDone};
  try {
    for (const std::string& path : FromRecord<std::vector<std::string>>(request.body)) {
      if (sync) {
        files_.Sync(path);
      } else {
        files_.Remove(path);
      }
    }
  } catch (const Error&) {
    done.error = SerializedError::From(std::current_exception());
  }
  // A file that cannot be removed stays, and the removal of the work directory reports the error.
  if (sync) reply_(std::move(done));
}

}  // namespace ingot::cluster
