#pragma once

// Accounts for the memory of a reader's state, so that no input can make a load exceed --memory.

#include <array>
#include <cstdint>

#include "base/memory_account.h"
#include "format/syntax/common/read_options.h"

namespace ingot {

// The maximum memory for one document, regardless of --memory.
inline constexpr uint64_t kMaxDocumentMemoryBytes = 8 * kGiB;
// The memory that each document may use outside the pool. It is part of a worker's fixed overhead.
inline constexpr uint64_t kUnpooledBytes = kMiB;
// The number of copies of a large statement that exist at once between the input and a chunk's
// block. The Turtle family needs one fewer, because its terms point into the input text.
inline constexpr uint64_t kCopiesOfTextStatement = 4;
inline constexpr uint64_t kCopiesOfReaderStatement = 5;

// Returns the minimum pool size for a given ReadOptions::max_statement_bytes.
constexpr uint64_t PoolBytesFor(uint64_t statement_bytes) {
  return 3 * kMiB + kCopiesOfTextStatement * statement_bytes;
}

// The categories of a document's memory.
enum class MemoryUse : uint8_t {
  kStatement,
  kBatch,  // Only the excess over ReadOptions::batch_bytes.
  kPrefixes,
  kXmlParser,
  kXmlEntities,
  kXmlNames,
  kXmlNamespaces,
  kXmlElements,
  kXmlIds,
  kJsonText,
  kJsonValues,
  kJsonKeys,
  kJsonContexts,
  kJsonContextText,
  kDeclaredValues,
  kCount
};

// Returns the phrase for TooLargeForMemoryError::cause.
const char* DescribeUse(MemoryUse kind);

// One document's reservations in the shared pool. Each category stays reserved at its peak, because
// containers retain their capacity and malloc may not return freed memory. Not thread-safe.
class DocumentMemory {
 public:
  explicit DocumentMemory(const ReadOptions& options);
  DocumentMemory(const DocumentMemory&) = delete;
  DocumentMemory& operator=(const DocumentMemory&) = delete;
  ~DocumentMemory();

  // Raises the reservation for `kind` to at least `bytes`. Returns false if that does not fit.
  bool TryReserve(MemoryUse kind, uint64_t bytes) {
    return bytes <= reserved(kind) || Grow(kind, bytes);
  }
  // Like TryReserve, but throws a TooLargeForMemoryError whose line is not set.
  void Reserve(MemoryUse kind, uint64_t bytes) {
    if (!TryReserve(kind, bytes)) throw MakeError(kind, bytes);
  }
  // Releases the reservation for `kind`. Requires: the memory is back with the operating system.
  void Release(MemoryUse kind);

  // Records that a structure of many small allocations was freed, and occasionally trims the heap.
  // Otherwise malloc would retain them for this thread, while another thread builds the next one.
  void RecordFreed(uint64_t bytes);

  // Returns the error for a failed TryReserve. It names the largest category as the cause.
  TooLargeForMemoryError MakeError(MemoryUse kind, uint64_t bytes) const;

  uint64_t reserved(MemoryUse kind) const { return reserved_[static_cast<size_t>(kind)]; }
  uint64_t bytes_excluding_statement() const { return total_ - reserved(MemoryUse::kStatement); }

 private:
  bool Grow(MemoryUse kind, uint64_t bytes);
  bool TryResize(MemoryUse kind, uint64_t bytes);

  MemoryAccount own_pool_;
  MemoryAccount& pool_;
  std::array<uint64_t, static_cast<size_t>(MemoryUse::kCount)> reserved_{};
  uint64_t total_ = 0;
  uint64_t freed_bytes_ = 0;
};

}  // namespace ingot
