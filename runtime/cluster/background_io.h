#pragma once

// Syncs and removes a process's files on a dedicated thread, in the order of the requests.

#include <deque>
#include <functional>
#include <optional>

#include "base/file_system.h"
#include "base/mutex.h"
#include "base/thread.h"
#include "runtime/cluster/message_pump.h"

namespace ingot::cluster {

class BackgroundIo {
 public:
  // `reply` is called on the background thread, with the kSyncDone message for each kSync.
  BackgroundIo(FileSystem& files, std::function<void(Message)> reply);
  ~BackgroundIo() { Finish(); }

  // Queues a kSync or kRemove message. Thread-safe.
  void Enqueue(Message request);
  // Waits for the pending requests. Later requests are ignored.
  void Finish();

 private:
  void Run();
  void Execute(const Message& request);

  FileSystem& files_;
  const std::function<void(Message)> reply_;
  Mutex mutex_;
  ConditionVariable wake_;
  std::deque<Message> queue_ GUARDED_BY(mutex_);
  bool stopping_ GUARDED_BY(mutex_) = false;
  std::optional<Thread> thread_;
};

}  // namespace ingot::cluster
