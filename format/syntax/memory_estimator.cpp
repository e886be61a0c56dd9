#include "format/syntax/memory_estimator.h"

#include <string>

#include "format/syntax/document_memory.h"

namespace ingot {

void MemoryEstimator::Feed(std::string_view text) {
  Scan(text);
  bytes_fed_ += text.size();
  if (const uint64_t bytes = need().pool_bytes(1); bytes > raised_to_ + raised_to_ / 8) {
    raised_to_ = bytes;
    raised_at_ = bytes_fed_;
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
  const MemoryNeed needed = need();
  // The margin of an estimate must not end the scan of a statement that is within the limit.
  return bytes_fed_ - raised_at_ > kEstimateLookAheadBytes || needed.held_bytes > kMaxHeldBytes ||
         needed.statement_bytes() > kMaxStatementBytes + kMaxStatementBytes / 4;
}

bool MemoryEstimator::IsNew(uint64_t hash) {
  constexpr size_t kMaxRemembered = 20'000;
  return seen_.size() < kMaxRemembered ? seen_.insert(hash).second : !seen_.contains(hash);
}

std::unique_ptr<MemoryEstimator> MakeMemoryEstimator(Syntax syntax, uint64_t expansion_bytes) {
  if (IsTurtleFamily(syntax)) return MakeTurtleEstimator(syntax, expansion_bytes);
  if (syntax == Syntax::kJsonLd) return MakeJsonEstimator(expansion_bytes);
  return syntax == Syntax::kBinaryRdf ? nullptr : MakeXmlEstimator(expansion_bytes);
}

}  // namespace ingot
