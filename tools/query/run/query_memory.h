#pragma once

// Counts the allocations of one query against a memory account that queries may share.

#include <cstdint>
#include <memory_resource>
#include <vector>

#include "base/memory_account.h"

namespace ingot::sparql {

// Every container whose size depends on the data allocates from a QueryMemory.
template <class T>
using Vector = std::pmr::vector<T>;

// An allocator and a child of `account`. Throws QueryOutOfMemory when `account` is exhausted.
class QueryMemory final : public std::pmr::memory_resource, public MemoryAccount {
 public:
  explicit QueryMemory(MemoryAccount& account) : MemoryAccount(0, &account), account_(account) {}

  // Ensures that `bytes` are reserved for the arena and the temporary strings of the current
  // solution. The highest amount stays reserved until the query ends.
  void ReserveScratch(uint64_t bytes) {
    if (bytes <= scratch_) [[likely]]
      return;
    Reserve(bytes - scratch_);
    scratch_ = bytes;
  }

  uint64_t available() const { return account_.available(); }

 private:
  static constexpr size_t kHeapOverhead = 16;  // The bytes that the heap adds to an allocation.

  [[noreturn]] void ThrowExhausted(uint64_t bytes) const override;
  void* do_allocate(size_t bytes, size_t alignment) override;
  void do_deallocate(void* memory, size_t bytes, size_t alignment) override;
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  MemoryAccount& account_;
  uint64_t scratch_ = uint64_t{64} << 10;  // The fixed reservation of a query covers this much.
};

// Empties `vector` and, unlike clear(), releases its memory.
template <class T>
void Free(Vector<T>& vector) {
  vector = Vector<T>(vector.get_allocator());
}

}  // namespace ingot::sparql
