#pragma once

// Detects and decompresses gzip, zstd, bzip2 and xz input.

#include <algorithm>
#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/memory_account.h"
#include "format/stream/compress.h"
#include "format/stream/documents.h"
#include "format/stream/peekable_source.h"
#include "format/stream/read_ahead.h"

namespace ingot::stream {

// The memory account for the decompressors, archive readers and read-ahead buffers of one input.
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

// The state that the decompressors and archive readers of one input share. It must outlive them.
struct InputResources {
  InputResources(size_t threads, uint64_t memory_bytes) : threads(threads), memory(memory_bytes) {}

  size_t threads;
  InputMemory memory;
  ReadAhead read_ahead;
  std::atomic<uint64_t> bytes_read = 0;  // The read position in the input file.
};

// Identifies the compression format by the first bytes, without consuming them.
Compression DetectCompression(PeekableSource& input);

// Returns a source of the decompressed bytes of all members of `input`. Its Read throws an Error
// that starts with `name` if the input is truncated, damaged or followed by anything but zeros.
// This function and Read both throw WindowTooLargeError if the decoder does not fit in memory.
std::unique_ptr<ByteSource> Decompress(Compression compression,
                                       std::unique_ptr<PeekableSource> input, std::string name,
                                       InputResources& resources);

// Returns whether `memory` has room for at least one bzip2 block decoder and its buffers.
bool Bzip2SourceFits(const InputMemory& memory);

// Like Decompress, but several threads decode bzip2 blocks at once. Requires: Bzip2SourceFits.
std::unique_ptr<ByteSource> MakeBzip2Source(std::unique_ptr<PeekableSource> input, std::string name,
                                            InputResources& resources);

// These functions throw an Error for the file `name`. `kind` is a format such as "gzip" or "tar".
[[noreturn]] void ThrowTruncated(std::string_view name, std::string_view kind);
[[noreturn]] void ThrowDamaged(std::string_view name, std::string_view kind,
                               std::string_view cause);

}  // namespace ingot::stream
