#pragma once

// Sorts 64-bit and 128-bit integers with Highway's vectorized quicksort.

#include <cstdint>
#include <memory>
#include <span>

namespace ingot {

__extension__ using Uint128 = unsigned __int128;

// Uses the widest vector instructions that the processor has. Not thread-safe.
class KeySorter {
 public:
  KeySorter();
  ~KeySorter();

  void Sort(std::span<uint64_t> keys) const;
  void Sort(std::span<Uint128> keys) const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ingot
