#pragma once

// Syncs and removes a process's files on a dedicated thread, in the order of the requests.

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/file_system.h"
#include "base/mutex.h"
#include "base/thread.h"
#include "runtime/serialized_error.h"

namespace ingot::cluster {

// Sync and Remove are thread-safe.
class BackgroundIo {
 public:
  explicit BackgroundIo(FileSystem& files);
  ~BackgroundIo();

  // Calls `done` on the background thread, with the error if there is one.
  void Sync(std::vector<std::string> paths,
            std::function<void(std::optional<SerializedError>)> done);
  // A file that cannot be removed stays until the work directory is removed.
  void Remove(std::vector<std::string> paths);
  // Waits for the pending requests. Later requests are ignored.
  void Finish();

 private:
  void Enqueue(std::function<void()> request);
  void Run();

  FileSystem& files_;
  Mutex mutex_;
  ConditionVariable wake_;
  std::deque<std::function<void()>> queue_ GUARDED_BY(mutex_);
  bool stopping_ GUARDED_BY(mutex_) = false;
  std::optional<Thread> thread_;
};

}  // namespace ingot::cluster
