#pragma once

// The memory account for the decompressors, archive readers and read-ahead buffers of one input.

#include <algorithm>
#include <cstdint>
#include <optional>

#include "base/memory_account.h"
#include "format/stream/documents.h"

namespace ingot::stream {

// Memory that a decoder cannot work without is reserved in this account directly, which throws
// WindowTooLargeError if it does not fit. Read-ahead is optional and has a lower limit. Only the
// thread that reads the input may use this account.
class InputMemory final : public MemoryAccount {
 public:
  explicit InputMemory(uint64_t bytes) : MemoryAccount(bytes) {}

  // Read-ahead leaves a quarter of the limit free for the compressed members of an archive.
  uint64_t read_ahead_available() const {
    const uint64_t read_ahead_limit = limit() / 4 * 3;
    return read_ahead_limit - std::min(read_ahead_limit, used());
  }

  std::optional<MemoryReservation> TryReserveReadAhead(uint64_t bytes) {
    if (bytes > read_ahead_available()) return std::nullopt;
    return MemoryReservation(&read_ahead_, bytes);
  }

 private:
  [[noreturn]] void ThrowExhausted(uint64_t bytes) const override {
    const uint64_t required = used() - read_ahead_.used() + bytes;
    // Read-ahead grows with the limit, so only a quarter of a higher limit is sure to be free.
    throw WindowTooLargeError(read_ahead_.used() > 0 ? 4 * required : required);
  }

  MemoryAccount read_ahead_{0, this};  // Counts how much of used() is read-ahead.
};

}  // namespace ingot::stream
