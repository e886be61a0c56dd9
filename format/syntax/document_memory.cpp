#include "format/syntax/document_memory.h"

#include <algorithm>

#include "base/machine.h"

namespace ingot {
namespace {

// In the order of the enumeration.
constexpr const char* kHeldCauses[] = {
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
static_assert(std::size(kHeldCauses) == static_cast<size_t>(Held::kCount));

uint64_t PooledPart(uint64_t total) { return total - std::min(total, kUnpooledBytes); }

}  // namespace

uint64_t MemoryNeed::pool_bytes(uint64_t open_documents) const {
  const uint64_t each =
      held_bytes + kCopiesOfReaderStatement * std::min(reader_statement_bytes, kMaxStatementBytes);
  return open_documents * std::min(each, kMaxHeldBytes) +
         kCopiesOfTextStatement * std::min(text_statement_bytes, kMaxStatementBytes);
}

const char* CauseOf(Held kind) { return kHeldCauses[static_cast<size_t>(kind)]; }

DocumentMemory::DocumentMemory(const ReadOptions& options)
    : own_pool_(PoolBytesFor(options.max_statement_bytes)),
      pool_(options.memory_pool != nullptr ? *options.memory_pool : own_pool_) {}

DocumentMemory::~DocumentMemory() {
  NoteFreed(total_);
  pool_.Release(PooledPart(total_));
}

void DocumentMemory::NoteFreed(uint64_t bytes) {
  // Each worker's overhead has room for a small structure.
  constexpr uint64_t kSmallBytes = 128 * kKiB;
  if (bytes <= kSmallBytes || (freed_bytes_ += bytes) <= 2 * kUnpooledBytes) return;
  freed_bytes_ = 0;
  ReturnFreedMemory();
}

void DocumentMemory::Release(Held kind) { TrySet(kind, 0); }

bool DocumentMemory::Grow(Held kind, uint64_t bytes) {
  // A little more than is asked for keeps the next requests away from the pool.
  return TrySet(kind, bytes + bytes / 64 + 4 * kKiB) || TrySet(kind, bytes);
}

bool DocumentMemory::TrySet(Held kind, uint64_t bytes) {
  const uint64_t total = total_ - reserved(kind) + bytes;
  const uint64_t before = PooledPart(total_);
  const uint64_t after = PooledPart(total);
  if (total > kMaxHeldBytes || (after > before && !pool_.TryReserve(after - before))) return false;
  if (after < before) pool_.Release(before - after);
  reserved_[static_cast<size_t>(kind)] = bytes;
  total_ = total;
  return true;
}

TooLargeForMemory DocumentMemory::Refusal(Held kind, uint64_t bytes) const {
  auto wanted = reserved_;
  wanted[static_cast<size_t>(kind)] = bytes;
  const uint64_t for_statement = wanted[static_cast<size_t>(Held::kStatement)];
  return {.line = 0,
          .bytes = for_statement / kCopiesOfReaderStatement,
          .cause = kHeldCauses[std::ranges::max_element(wanted) - wanted.begin()],
          .need = {.held_bytes = total_ - reserved(kind) + bytes - for_statement}};
}

}  // namespace ingot
