#pragma once

#include <cstdint>
#include <memory>
#include <span>

namespace ingot {

__extension__ using Uint128 = unsigned __int128;

// Sorts integers with the processor's widest vectors. Not thread-safe.
class KeySorter {
 public:
  KeySorter();
  ~KeySorter();

  void Sort(std::span<uint64_t> keys) const;
  void Sort(std::span<Uint128> keys) const;

 private:
  struct Vectorised;
  std::unique_ptr<Vectorised> vectorised_;
};

}  // namespace ingot
