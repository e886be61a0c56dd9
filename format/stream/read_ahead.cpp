#include "format/stream/read_ahead.h"

#include <algorithm>

namespace ingot {

void ReadAhead::Add(Piece& piece) {
  const std::lock_guard lock(mutex_);
  waiting_.push_back(&piece);
  piece.state_ = Piece::State::kWaiting;
  piece.fault_ = nullptr;
}

void ReadAhead::Finish(Piece& piece) {
  std::unique_lock lock(mutex_);
  if (piece.state_ == Piece::State::kWaiting) Run(piece, lock);
  while (piece.state_ == Piece::State::kRunning) {
    if (waiting_.empty()) {
      finished_.wait(lock);
    } else {
      Run(*waiting_.front(), lock);
    }
  }
  if (piece.fault_) std::rethrow_exception(piece.fault_);
}

void ReadAhead::Withdraw(Piece& piece) {
  std::unique_lock lock(mutex_);
  waiting_.remove(&piece);
  finished_.wait(lock, [&] { return piece.state_ != Piece::State::kRunning; });
  piece.state_ = Piece::State::kIdle;
}

bool ReadAhead::ReadAheadStep() {
  std::unique_lock lock(mutex_);
  if (waiting_.empty()) return false;
  Run(*waiting_.front(), lock);
  return true;
}

void ReadAhead::Run(Piece& piece, std::unique_lock<std::mutex>& lock) {
  waiting_.erase(std::ranges::find(waiting_, &piece));
  piece.state_ = Piece::State::kRunning;
  lock.unlock();
  try {
    piece.Run();
  } catch (...) {
    piece.fault_ = std::current_exception();
  }
  lock.lock();
  piece.state_ = Piece::State::kIdle;
  finished_.notify_all();
}

}  // namespace ingot
