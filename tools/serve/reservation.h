#pragma once

#include <cstdint>
#include <utility>

#include "tools/query/memory_account.h"

namespace ingot {

// Memory that is taken from an account for as long as this lives.
class Reservation {
 public:
  explicit Reservation(MemoryAccount& account) : account_(account) {}
  Reservation(const Reservation&) = delete;
  ~Reservation() { Release(); }

  // Takes nothing, and returns false, if that much is not left.
  [[nodiscard]] bool Add(uint64_t bytes) {
    if (!account_.Take(bytes)) return false;
    bytes_ += bytes;
    return true;
  }
  void Release() { account_.Give(std::exchange(bytes_, 0)); }

 private:
  MemoryAccount& account_;
  uint64_t bytes_ = 0;
};

}  // namespace ingot
