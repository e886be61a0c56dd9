#pragma once

// Counts memory against a limit. An account allocates nothing: its users reserve bytes before they
// allocate them, and release them afterwards.

#include <atomic>
#include <cstdint>
#include <functional>
#include <utility>

namespace ingot {

// Thread-safe, unless it has a parent. A subclass may change the error that Reserve throws.
class MemoryAccount {
 public:
  // Reservations beyond `own_bytes` are borrowed from `parent`, if there is one, which must outlive
  // this account. `before_borrowing` may wait or throw.
  explicit MemoryAccount(uint64_t own_bytes, MemoryAccount* parent = nullptr,
                         std::function<void()> before_borrowing = {})
      : own_bytes_(own_bytes), parent_(parent), before_borrowing_(std::move(before_borrowing)) {}
  MemoryAccount(const MemoryAccount&) = delete;
  // Returns to the parent what is still borrowed.
  virtual ~MemoryAccount();

  // Reserves nothing and returns false if fewer than `bytes` are left.
  [[nodiscard]] bool TryReserve(uint64_t bytes);
  // Like TryReserve, but throws the error of ThrowExhausted.
  void Reserve(uint64_t bytes) {
    if (!TryReserve(bytes)) ThrowExhausted(bytes);
  }
  void Release(uint64_t bytes);

  // The most that can be reserved, including the parent's limit.
  uint64_t limit() const { return own_bytes_ + (parent_ != nullptr ? parent_->limit() : 0); }
  uint64_t used() const { return own_used_.load(std::memory_order_relaxed) + borrowed_; }
  // What can still be reserved without borrowing.
  uint64_t available() const { return own_bytes_ - own_used_.load(std::memory_order_relaxed); }
  // The most that was borrowed from the parent at one time.
  uint64_t peak_borrowed() const { return peak_borrowed_; }

 protected:
  // Throws an Error for a reservation of `bytes` that does not fit.
  [[noreturn]] virtual void ThrowExhausted(uint64_t bytes) const;

 private:
  // Reserves all that is left in this account, and `bytes` more from the parent.
  bool Borrow(uint64_t bytes);

  uint64_t own_bytes_;
  MemoryAccount* parent_;
  std::function<void()> before_borrowing_;
  std::atomic<uint64_t> own_used_ = 0;
  uint64_t borrowed_ = 0;
  uint64_t peak_borrowed_ = 0;
};

// Bytes that stay reserved in an account until this object is destroyed. A call that fails leaves
// the amount unchanged. Not thread-safe.
class MemoryReservation {
 public:
  // With a null `account`, nothing is counted. Requires: `account` outlives this object.
  explicit MemoryReservation(MemoryAccount* account = nullptr, uint64_t bytes = 0)
      : account_(account) {
    Add(bytes);
  }
  MemoryReservation(MemoryReservation&& other) noexcept
      : account_(other.account_), bytes_(std::exchange(other.bytes_, 0)) {}
  MemoryReservation& operator=(MemoryReservation&& other) noexcept {
    std::swap(account_, other.account_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~MemoryReservation() { ShrinkTo(0); }

  [[nodiscard]] bool TryAdd(uint64_t bytes) {
    if (account_ == nullptr) return true;
    if (!account_->TryReserve(bytes)) return false;
    bytes_ += bytes;
    return true;
  }
  // Add, GrowTo and Resize throw what MemoryAccount::Reserve throws.
  void Add(uint64_t bytes) { GrowTo(bytes_ + bytes); }
  void GrowTo(uint64_t bytes) {
    if (bytes <= bytes_ || account_ == nullptr) return;
    account_->Reserve(bytes - bytes_);
    bytes_ = bytes;
  }
  void ShrinkTo(uint64_t bytes) {
    if (bytes < bytes_) account_->Release(std::exchange(bytes_, bytes) - bytes);
  }
  void Resize(uint64_t bytes) { bytes > bytes_ ? GrowTo(bytes) : ShrinkTo(bytes); }

  uint64_t bytes() const { return bytes_; }

 private:
  MemoryAccount* account_;
  uint64_t bytes_ = 0;
};

}  // namespace ingot
