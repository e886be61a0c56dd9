#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "base/file_system.h"
#include "runtime/relayed_error.h"

namespace ingot {

// Syncs and removes a rank's files, in the order asked, on a thread of its own. Thread-safe.
class Errands {
 public:
  explicit Errands(FileSystem& files);
  ~Errands();

  void Sync(std::vector<std::string> paths, std::function<void(std::optional<RelayedError>)> done);
  // A file that can't be removed is left for the sweep at the end.
  void Remove(std::vector<std::string> paths);
  // Waits for those asked so far, and takes no more.
  void Finish();

 private:
  void Add(std::function<void()> errand);
  void Run();

  FileSystem& files_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> queue_;
  bool ending_ = false;
  std::thread thread_;
};

}  // namespace ingot
