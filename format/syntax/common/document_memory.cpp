#include "format/syntax/common/document_memory.h"

#include <algorithm>

#include "base/machine.h"

namespace ingot {
namespace {

// Indexed by MemoryUse.
constexpr const char* kUseDescriptions[] = {
    nullptr,
    "the statements and errors of one element",
    "the declared prefixes",
    "the distinct element and attribute names of this file",
    "the declared entities",
    "the attribute names of one tag",
    "the declared namespaces",
    "the open elements",
    "the rdf:ID values",
    "the contents of one JSON object or array",
    "the contents of one JSON object or array",
    "the keys of one JSON object",
    "the JSON-LD contexts",
    "the JSON-LD contexts",
    "the declared values",
};
static_assert(std::size(kUseDescriptions) == static_cast<size_t>(MemoryUse::kCount));

uint64_t PooledPart(uint64_t total) { return total - std::min(total, kUnpooledBytes); }

}  // namespace

uint64_t MemoryRequirement::pool_bytes(uint64_t open_documents) const {
  const uint64_t per_document =
      state_bytes + kCopiesOfReaderStatement * std::min(reader_statement_bytes, kMaxStatementBytes);
  return open_documents * std::min(per_document, kMaxDocumentMemoryBytes) +
         kCopiesOfTextStatement * std::min(text_statement_bytes, kMaxStatementBytes);
}

const char* DescribeUse(MemoryUse kind) { return kUseDescriptions[static_cast<size_t>(kind)]; }

DocumentMemory::DocumentMemory(const ReadOptions& options)
    : own_pool_(PoolBytesFor(options.max_statement_bytes)),
      pool_(options.memory_pool != nullptr ? *options.memory_pool : own_pool_) {}

DocumentMemory::~DocumentMemory() {
  RecordFreed(total_);
  pool_.Release(PooledPart(total_));
}

void DocumentMemory::RecordFreed(uint64_t bytes) {
  // A small structure fits in a worker's fixed overhead.
  constexpr uint64_t kSmallBytes = 128 * kKiB;
  if (bytes <= kSmallBytes || (freed_bytes_ += bytes) <= 2 * kUnpooledBytes) return;
  freed_bytes_ = 0;
  ReturnFreedMemory();
}

void DocumentMemory::Release(MemoryUse kind) { TryResize(kind, 0); }

bool DocumentMemory::Grow(MemoryUse kind, uint64_t bytes) {
  // Reserving a little extra spares the next requests an access to the shared pool.
  return TryResize(kind, bytes + bytes / 64 + 4 * kKiB) || TryResize(kind, bytes);
}

bool DocumentMemory::TryResize(MemoryUse kind, uint64_t bytes) {
  const uint64_t total = total_ - reserved(kind) + bytes;
  const uint64_t before = PooledPart(total_);
  const uint64_t after = PooledPart(total);
  if (total > kMaxDocumentMemoryBytes || (after > before && !pool_.TryReserve(after - before)))
    return false;
  if (after < before) pool_.Release(before - after);
  reserved_[static_cast<size_t>(kind)] = bytes;
  total_ = total;
  return true;
}

TooLargeForMemoryError DocumentMemory::MakeError(MemoryUse kind, uint64_t bytes) const {
  auto requested = reserved_;
  requested[static_cast<size_t>(kind)] = bytes;
  const uint64_t for_statement = requested[static_cast<size_t>(MemoryUse::kStatement)];
  return {0,
          for_statement / kCopiesOfReaderStatement,
          kUseDescriptions[std::ranges::max_element(requested) - requested.begin()],
          {.state_bytes = total_ - reserved(kind) + bytes - for_statement}};
}

}  // namespace ingot
