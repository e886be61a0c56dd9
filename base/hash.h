#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

namespace ingot {

// Returns the 64-bit XXH3 hash. Images store these values, so the function must never change.
uint64_t Checksum(std::string_view bytes, uint64_t seed = 0);

// Computes the same value as Checksum incrementally.
class RunningChecksum {
 public:
  RunningChecksum();
  ~RunningChecksum();

  void Add(std::string_view bytes);
  uint64_t value() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ingot
