#pragma once

#include <cstdint>
#include <memory_resource>
#include <vector>

#include "tools/query/memory_account.h"

namespace ingot::sparql {

// Whatever grows with the data is allocated from a QueryMemory.
template <class T>
using Vector = std::pmr::vector<T>;

// One query's part of an account. Throws QueryOutOfMemory when the account runs out.
class QueryMemory final : public std::pmr::memory_resource {
 public:
  explicit QueryMemory(MemoryAccount& account) : account_(account) {}
  QueryMemory(const QueryMemory&) = delete;
  ~QueryMemory() override { account_.Give(used_); }

  // For memory that is allocated elsewhere. What is not given back goes with this.
  void Take(uint64_t bytes);
  void Give(uint64_t bytes);

  uint64_t available() const { return account_.available(); }
  uint64_t peak() const { return peak_; }

 private:
  void* do_allocate(size_t bytes, size_t alignment) override;
  void do_deallocate(void* memory, size_t bytes, size_t alignment) override;
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  MemoryAccount& account_;
  uint64_t used_ = 0;
  uint64_t peak_ = 0;
};

// Also gives back its memory, which clear() does not.
template <class T>
void Free(Vector<T>& vector) {
  vector = Vector<T>(vector.get_allocator());
}

}  // namespace ingot::sparql
