#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <utility>

namespace ingot {

// The memory that any number of running queries may hold between them. Thread-safe, unless it has
// a lender.
class MemoryAccount {
 public:
  // What passes `own_bytes` is borrowed from `lender`, if there is one. `before_borrowing` may
  // wait, or throw.
  explicit MemoryAccount(uint64_t own_bytes, MemoryAccount* lender = nullptr,
                         std::function<void()> before_borrowing = {})
      : own_(own_bytes), lender_(lender), before_borrowing_(std::move(before_borrowing)) {}

  // Takes nothing, and returns false, if that much is not left.
  [[nodiscard]] bool Take(uint64_t bytes) {
    uint64_t used = used_.load(std::memory_order_relaxed);
    do {
      if (bytes > own_ - used) return Borrow(bytes - (own_ - used));
    } while (!used_.compare_exchange_weak(used, used + bytes, std::memory_order_relaxed));
    return true;
  }

  void Give(uint64_t bytes) {
    if (const uint64_t repaid = std::min(bytes, borrowed_); repaid > 0) {
      lender_->Give(repaid);
      borrowed_ -= repaid;
      bytes -= repaid;
    }
    used_.fetch_sub(bytes, std::memory_order_relaxed);
  }

  uint64_t limit() const { return own_ + (lender_ != nullptr ? lender_->limit() : 0); }
  // Without borrowing.
  uint64_t available() const { return own_ - used_.load(std::memory_order_relaxed); }

 private:
  // Takes all that is left here, and `bytes` from the lender.
  bool Borrow(uint64_t bytes) {
    if (before_borrowing_) before_borrowing_();
    if (lender_ == nullptr || !lender_->Take(bytes)) return false;
    borrowed_ += bytes;
    used_.store(own_, std::memory_order_relaxed);
    return true;
  }

  uint64_t own_;
  MemoryAccount* lender_;
  std::function<void()> before_borrowing_;
  std::atomic<uint64_t> used_ = 0;
  uint64_t borrowed_ = 0;
};

}  // namespace ingot
