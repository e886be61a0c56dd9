#pragma once

#include <cstdint>
#include <memory_resource>
#include <vector>

#include "base/memory_account.h"

namespace ingot::sparql {

// Whatever grows with the data is allocated from a QueryMemory.
template <class T>
using Vector = std::pmr::vector<T>;

// One query's part of an account. Throws QueryOutOfMemory when the account runs out.
class QueryMemory final : public std::pmr::memory_resource, public MemoryAccount {
 public:
  explicit QueryMemory(MemoryAccount& account) : MemoryAccount(0, &account), account_(account) {}

  // For the arena and the temporary strings of the solution in hand, which will take `bytes`
  // together. The highest amount stays taken until the query ends.
  void ReserveScratch(uint64_t bytes) {
    if (bytes <= scratch_) [[likely]]
      return;
    Reserve(bytes - scratch_);
    scratch_ = bytes;
  }

  uint64_t available() const { return account_.available(); }

 private:
  [[noreturn]] void ThrowExhausted(uint64_t bytes) const override;
  void* do_allocate(size_t bytes, size_t alignment) override;
  void do_deallocate(void* memory, size_t bytes, size_t alignment) override;
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  MemoryAccount& account_;
  uint64_t scratch_ = uint64_t{64} << 10;  // This much is part of a query's fixed cost.
};

// Also gives back its memory, which clear() does not.
template <class T>
void Free(Vector<T>& vector) {
  vector = Vector<T>(vector.get_allocator());
}

}  // namespace ingot::sparql
