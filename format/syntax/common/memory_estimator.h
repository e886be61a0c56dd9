#pragma once

// When a reader runs out of memory, an estimator scans the rest of the input, so that the error can
// recommend a --memory that is sufficient for all of it. An estimator only finds token boundaries,
// uses almost no memory, and overestimates.

#include <cstdint>
#include <string_view>
#include <unordered_set>

#include "base/byte_stream.h"
#include "format/syntax/common/read_options.h"

namespace ingot {

// A scan ends once this much text has not raised the estimate by more than an eighth.
inline constexpr uint64_t kEstimateLookAheadBytes = 256 * kMiB;

class MemoryEstimator {
 public:
  virtual ~MemoryEstimator() = default;

  // Scans the next part of the text, which may be split at any byte.
  void Feed(std::string_view text);
  // Scans until done(), the end of `source`, or a read error, which the next load will report.
  void FeedFrom(ByteSource& source);

  // Returns whether scanning more text is unnecessary.
  bool done() const;
  uint64_t bytes_fed() const { return bytes_fed_; }
  // Returns the requirement of the scanned text, excluding the reader's earlier state.
  virtual MemoryRequirement requirement() const = 0;
  // Returns the size of the first scanned statement in the Turtle family, and otherwise zero.
  virtual uint64_t first_statement_bytes() const { return 0; }

 protected:
  virtual void Scan(std::string_view text) = 0;
  // Returns false only if `hash` was passed before. It may return true for a repeated hash.
  bool IsNew(uint64_t hash);

  static uint64_t Hash(uint64_t hash, char c) {
    return (hash + static_cast<uint8_t>(c) + 1) * 0x100000001B3;
  }
  // Returns the maximum size of a literal's byte `c` after N-Quads escaping.
  static uint64_t EscapedBytes(char c) {
    if (c == '"' || c == '\\' || c == '\n' || c == '\r' || c == '\t') return 2;
    return static_cast<uint8_t>(c) < ' ' || c == '\x7F' ? 6 : 1;
  }

 private:
  std::unordered_set<uint64_t> seen_;
  uint64_t bytes_fed_ = 0;
  uint64_t last_increase_offset_ = 0;
  uint64_t last_increase_bytes_ = 0;
};

}  // namespace ingot
