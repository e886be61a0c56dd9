#include "tools/query/run/query_memory.h"

#include <algorithm>

#include "base/units.h"
#include "tools/query/query.h"

namespace ingot::sparql {
namespace {

constexpr size_t kHeapOverhead = 16;

}  // namespace

void QueryMemory::Take(uint64_t bytes) {
  if (!account_.Take(bytes)) {
    throw QueryOutOfMemory("the query needs more memory than the " + FormatSize(account_.limit()) +
                           " that queries may use. Give a higher --memory, or narrow the query.");
  }
  used_ += bytes;
  peak_ = std::max(peak_, used_);
}

void QueryMemory::Give(uint64_t bytes) {
  account_.Give(bytes);
  used_ -= bytes;
}

void* QueryMemory::do_allocate(size_t bytes, size_t alignment) {
  Take(bytes + kHeapOverhead);
  return std::pmr::new_delete_resource()->allocate(bytes, alignment);
}

void QueryMemory::do_deallocate(void* memory, size_t bytes, size_t alignment) {
  std::pmr::new_delete_resource()->deallocate(memory, bytes, alignment);
  Give(bytes + kHeapOverhead);
}

}  // namespace ingot::sparql
