#include "base/memory_account.h"

#include <algorithm>

#include "base/error.h"
#include "base/units.h"

namespace ingot {

MemoryAccount::~MemoryAccount() {
  if (borrowed_ > 0) parent_->Release(borrowed_);
}

bool MemoryAccount::TryReserve(uint64_t bytes) {
  uint64_t used = own_used_.load(std::memory_order_relaxed);
  do {
    if (bytes > own_bytes_ - used) return Borrow(bytes - (own_bytes_ - used));
  } while (!own_used_.compare_exchange_weak(used, used + bytes, std::memory_order_relaxed));
  return true;
}

void MemoryAccount::Release(uint64_t bytes) {
  if (const uint64_t repaid = std::min(bytes, borrowed_); repaid > 0) {
    parent_->Release(repaid);
    borrowed_ -= repaid;
    bytes -= repaid;
  }
  if (bytes > 0) own_used_.fetch_sub(bytes, std::memory_order_relaxed);
}

void MemoryAccount::ThrowExhausted(uint64_t bytes) const {
  throw Error("cannot reserve another " + FormatSize(bytes) + " within a memory limit of " +
              FormatSize(limit()) + ". Increase --memory.");
}

bool MemoryAccount::Borrow(uint64_t bytes) {
  if (before_borrowing_) before_borrowing_();
  if (parent_ == nullptr || !parent_->TryReserve(bytes)) return false;
  borrowed_ += bytes;
  peak_borrowed_ = std::max(peak_borrowed_, borrowed_);
  own_used_.store(own_bytes_, std::memory_order_relaxed);
  return true;
}

}  // namespace ingot
