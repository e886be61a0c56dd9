#pragma once

// After a refusal for lack of memory, the rest of the input is scanned, so that the error can name
// a --memory that is enough for that too. A scan finds only where tokens end, holds almost nothing,
// and errs on the high side.

#include <cstdint>
#include <memory>
#include <string_view>
#include <unordered_set>

#include "base/byte_stream.h"
#include "format/syntax/read_options.h"

namespace ingot {

// A scan ends when this much text has not raised the estimate by more than an eighth.
inline constexpr uint64_t kEstimateLookAheadBytes = 256 * kMiB;

class MemoryEstimator {
 public:
  virtual ~MemoryEstimator() = default;

  // Takes the next part of the text, which may be cut anywhere.
  void Feed(std::string_view text);
  // Reads until done(), the end, or an error of `source`, which is left for the next load to find.
  void FeedFrom(ByteSource& source);

  // Whether it has looked far enough.
  bool done() const;
  uint64_t bytes_fed() const { return bytes_fed_; }
  // For the text that was fed, without what the reader held before that.
  virtual MemoryNeed need() const = 0;
  // In the Turtle family, the size of the statement that the text starts with. Otherwise zero.
  virtual uint64_t first_statement_bytes() const { return 0; }

 protected:
  virtual void Scan(std::string_view text) = 0;
  // False only if this hash was met before.
  bool IsNew(uint64_t hash);

  static uint64_t Hash(uint64_t hash, char c) {
    return (hash + static_cast<uint8_t>(c) + 1) * 0x100000001B3;
  }
  // The most bytes that a raw byte of a literal becomes in N-Quads.
  static uint64_t EscapedBytes(char c) {
    if (c == '"' || c == '\\' || c == '\n' || c == '\r' || c == '\t') return 2;
    return static_cast<uint8_t>(c) < ' ' || c == '\x7F' ? 6 : 1;
  }

 private:
  std::unordered_set<uint64_t> seen_;
  uint64_t bytes_fed_ = 0;
  uint64_t raised_at_ = 0;
  uint64_t raised_to_ = 0;
};

// The text must start between two statements, tags or top-level JSON values. `expansion_bytes` is
// the most that a prefix, base or namespace from before that adds to an IRI. Null for BinaryRDF.
std::unique_ptr<MemoryEstimator> MakeMemoryEstimator(Syntax syntax, uint64_t expansion_bytes);

// What MakeMemoryEstimator chooses from.
std::unique_ptr<MemoryEstimator> MakeTurtleEstimator(Syntax syntax, uint64_t expansion_bytes);
std::unique_ptr<MemoryEstimator> MakeXmlEstimator(uint64_t expansion_bytes);
std::unique_ptr<MemoryEstimator> MakeJsonEstimator(uint64_t expansion_bytes);

}  // namespace ingot
