#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

namespace ingot {

// XXH3, 64 bits. Images depend on its values.
uint64_t Checksum(std::string_view bytes, uint64_t seed = 0);

// The Checksum of bytes that arrive in several pieces.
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
