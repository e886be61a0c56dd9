#include "format/stream/read_ahead.h"

#include <algorithm>

namespace ingot::stream {

void ReadAhead::Add(WorkItem& item) {
  const MutexLock lock(mutex_);
  waiting_.push_back(&item);
  item.state_ = WorkItem::State::kWaiting;
  item.error_ = nullptr;
}

void ReadAhead::Await(WorkItem& item) {
  const MutexLock lock(mutex_);
  if (item.state_ == WorkItem::State::kWaiting) Run(item);
  while (item.state_ == WorkItem::State::kRunning) {
    if (waiting_.empty()) {
      finished_.Wait(mutex_);
    } else {
      Run(*waiting_.front());
    }
  }
  if (item.error_) std::rethrow_exception(item.error_);
}

void ReadAhead::Cancel(WorkItem& item) {
  const MutexLock lock(mutex_);
  waiting_.remove(&item);
  while (item.state_ == WorkItem::State::kRunning) finished_.Wait(mutex_);
  item.state_ = WorkItem::State::kIdle;
}

bool ReadAhead::ReadAheadStep() {
  const MutexLock lock(mutex_);
  if (waiting_.empty()) return false;
  Run(*waiting_.front());
  return true;
}

void ReadAhead::Run(WorkItem& item) {
  waiting_.erase(std::ranges::find(waiting_, &item));
  item.state_ = WorkItem::State::kRunning;
  try {
    const MutexUnlock unlock(mutex_);
    item.Run();
  } catch (...) {
    item.error_ = std::current_exception();
  }
  item.state_ = WorkItem::State::kIdle;
  finished_.NotifyAll();
}

}  // namespace ingot::stream
