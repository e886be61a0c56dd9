#pragma once

// A queue of decompression work that idle threads can run ahead of the reader.

#include <cstdint>
#include <exception>
#include <list>

#include "base/mutex.h"

namespace ingot::stream {

// The reading thread divides its input into independent work items, adds them here and awaits them
// in order. Other threads only run items, and never touch the input. Thread-safe.
class ReadAhead {
 public:
  class WorkItem {
   public:
    virtual ~WorkItem() = default;

   private:
    friend class ReadAhead;
    enum class State : uint8_t { kIdle, kWaiting, kRunning };

    virtual void Run() = 0;

    // Only ReadAhead uses these members, and only under its mutex.
    State state_ = State::kIdle;
    std::exception_ptr error_;
  };

  // Requires: `item` lives until Await or Cancel has returned for it.
  void Add(WorkItem& item);
  // Returns once `item` has run, and rethrows its exception if it had one. The caller runs `item`
  // itself if no thread has started it, and runs other items while it waits.
  void Await(WorkItem& item);
  // Removes `item` from the queue, or waits for it to finish if it is running.
  void Cancel(WorkItem& item);

  // Runs the oldest waiting item. Returns false if there is none.
  bool ReadAheadStep();

 private:
  // Releases the mutex while the item runs.
  void Run(WorkItem& item) REQUIRES(mutex_);

  Mutex mutex_;
  ConditionVariable finished_;
  std::list<WorkItem*> waiting_ GUARDED_BY(mutex_);
};

}  // namespace ingot::stream
