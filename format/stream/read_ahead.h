#pragma once

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <list>
#include <mutex>

namespace ingot {

// Decompression that waits for a thread. The reading thread cuts its input into pieces that stand
// alone and collects them in order; helpers only ever run pieces, and never touch the input.
class ReadAhead {
 public:
  class Piece {
   public:
    virtual ~Piece() = default;

   private:
    friend class ReadAhead;
    enum class State : uint8_t { kIdle, kWaiting, kRunning };

    virtual void Run() = 0;

    State state_ = State::kIdle;
    std::exception_ptr fault_;
  };

  // `piece` must live until it is finished or withdrawn.
  void Add(Piece& piece);
  // Returns once `piece` has run, running it or others meanwhile. Throws what it threw.
  void Finish(Piece& piece);
  // Returns once no thread uses `piece`.
  void Withdraw(Piece& piece);

  // Runs the oldest waiting piece, if there is one. Thread-safe.
  bool ReadAheadStep();

 private:
  void Run(Piece& piece, std::unique_lock<std::mutex>& lock);

  std::mutex mutex_;
  std::condition_variable finished_;
  std::list<Piece*> waiting_;
};

}  // namespace ingot
