#pragma once

#include <cstdint>
#include <utility>

namespace ingot {

// Counts memory that is allocated elsewhere against a limit.
class MemoryMeter {
 public:
  virtual ~MemoryMeter() = default;

  // Call before allocating. Throws Error if that much is not left.
  virtual void Take(uint64_t bytes) = 0;
  virtual void Give(uint64_t bytes) = 0;
};

// An amount taken from a meter, which is given back when this is destroyed. Not thread-safe.
class MemoryCharge {
 public:
  // With a null `meter`, nothing is counted. Requires: `meter` outlives this.
  explicit MemoryCharge(MemoryMeter* meter) : meter_(meter) {}
  MemoryCharge(MemoryCharge&& other) noexcept
      : meter_(other.meter_), bytes_(std::exchange(other.bytes_, 0)) {}
  MemoryCharge& operator=(MemoryCharge&& other) noexcept {
    std::swap(meter_, other.meter_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~MemoryCharge() { LowerTo(0); }

  // Throws what the meter throws, and the amount is then unchanged.
  void RaiseTo(uint64_t bytes) {
    if (bytes <= bytes_ || meter_ == nullptr) return;
    meter_->Take(bytes - bytes_);
    bytes_ = bytes;
  }
  void Set(uint64_t bytes) { bytes > bytes_ ? RaiseTo(bytes) : LowerTo(bytes); }

 private:
  void LowerTo(uint64_t bytes) {
    if (bytes < bytes_) meter_->Give(std::exchange(bytes_, bytes) - bytes);
  }

  MemoryMeter* meter_;
  uint64_t bytes_ = 0;
};

}  // namespace ingot
