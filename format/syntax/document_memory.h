#pragma once

// Counts what a reader holds beside its batch, so that input can't make it exceed --memory.

#include <array>
#include <atomic>
#include <cstdint>

#include "base/memory_account.h"
#include "format/syntax/read_options.h"

namespace ingot {

// The most that one document may hold, whatever the memory.
inline constexpr uint64_t kMaxHeldBytes = 8 * kGiB;
// What each document may hold without taking from the pool. It is part of a worker's overhead.
inline constexpr uint64_t kUnpooledBytes = kMiB;
// How many copies of a large statement exist at once, from the input to a block of a chunk: in the
// Turtle family, whose terms point into the text, and in the other syntaxes.
inline constexpr uint64_t kCopiesOfTextStatement = 4;
inline constexpr uint64_t kCopiesOfReaderStatement = 5;

// The least size of the pool that goes with ReadOptions::max_statement_bytes.
constexpr uint64_t PoolBytesFor(uint64_t statement_bytes) {
  return 3 * kMiB + kCopiesOfTextStatement * statement_bytes;
}

// What a document's memory is used for.
enum class Held : uint8_t {
  kStatement,
  kBatch,  // Beyond ReadOptions::batch_bytes.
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

// For TooLargeForMemory::cause.
const char* CauseOf(Held kind);

// One document's share of the pool. Each kind is charged with the most that it ever took, because
// containers keep their capacity and malloc may not return what is freed. Not thread-safe.
class DocumentMemory {
 public:
  explicit DocumentMemory(const ReadOptions& options);
  DocumentMemory(const DocumentMemory&) = delete;
  DocumentMemory& operator=(const DocumentMemory&) = delete;
  ~DocumentMemory();

  // Makes sure that `kind` may take `bytes` in all. False if there is no room.
  bool TryReserve(Held kind, uint64_t bytes) {
    return bytes <= reserved(kind) || Grow(kind, bytes);
  }
  // Like TryReserve, but throws TooLargeForMemory, without its line.
  void Reserve(Held kind, uint64_t bytes) {
    if (!TryReserve(kind, bytes)) throw Refusal(kind, bytes);
  }
  // For memory that has gone back to the operating system.
  void Release(Held kind);

  // Notes that a structure of many small allocations was freed. Malloc keeps those for the thread
  // that made them, but the next may be made by another, so they are returned to the system.
  void NoteFreed(uint64_t bytes);

  // The exception for a failed TryReserve. Its cause is the kind that takes the most.
  TooLargeForMemory Refusal(Held kind, uint64_t bytes) const;

  uint64_t reserved(Held kind) const { return reserved_[static_cast<size_t>(kind)]; }
  uint64_t bytes_beside_statement() const { return total_ - reserved(Held::kStatement); }

 private:
  bool Grow(Held kind, uint64_t bytes);
  bool TrySet(Held kind, uint64_t bytes);

  MemoryAccount own_pool_;
  MemoryAccount& pool_;
  std::array<uint64_t, static_cast<size_t>(Held::kCount)> reserved_{};
  uint64_t total_ = 0;
  uint64_t freed_bytes_ = 0;
};

}  // namespace ingot
