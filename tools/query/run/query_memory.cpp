#include "tools/query/run/query_memory.h"

#include "base/error.h"
#include "base/units.h"

namespace ingot::sparql {

void QueryMemory::ThrowExhausted(uint64_t) const {
  throw QueryOutOfMemory("the query needs more memory than the " + FormatSize(limit()) +
                         " available to queries. Increase --memory, or narrow the query.");
}

void* QueryMemory::do_allocate(size_t bytes, size_t alignment) {
  Reserve(bytes + kHeapOverhead);
  return std::pmr::new_delete_resource()->allocate(bytes, alignment);
}

void QueryMemory::do_deallocate(void* memory, size_t bytes, size_t alignment) {
  std::pmr::new_delete_resource()->deallocate(memory, bytes, alignment);
  Release(bytes + kHeapOverhead);
}

}  // namespace ingot::sparql
