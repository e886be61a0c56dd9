#include "format/syntax/common/memory_estimator.h"

#include <string>

#include "format/syntax/common/document_memory.h"

namespace ingot {

void MemoryEstimator::Feed(std::string_view text) {
  Scan(text);
  bytes_fed_ += text.size();
  if (const uint64_t bytes = requirement().pool_bytes(1);
      bytes > last_increase_bytes_ + last_increase_bytes_ / 8) {
    last_increase_bytes_ = bytes;
    last_increase_offset_ = bytes_fed_;
  }
}

void MemoryEstimator::FeedFrom(ByteSource& source) {
  std::string buffer(64 * kKiB, '\0');
  for (size_t size = buffer.size(); size == buffer.size() && !done();) {
    try {
      size = source.Read(buffer);
    } catch (...) {
      return;
    }
    Feed({buffer.data(), size});
  }
}

bool MemoryEstimator::done() const {
  const MemoryRequirement required = requirement();
  // The extra quarter keeps an overestimate from ending the scan of a statement within the limit.
  return bytes_fed_ - last_increase_offset_ > kEstimateLookAheadBytes ||
         required.state_bytes > kMaxDocumentMemoryBytes ||
         required.statement_bytes() > kMaxStatementBytes + kMaxStatementBytes / 4;
}

bool MemoryEstimator::IsNew(uint64_t hash) {
  constexpr size_t kMaxHashes = 20'000;
  return seen_.size() < kMaxHashes ? seen_.insert(hash).second : !seen_.contains(hash);
}

}  // namespace ingot
