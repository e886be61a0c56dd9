#pragma once

// Detects and decompresses gzip, zstd, bzip2 and xz input.

#include <atomic>
#include <memory>
#include <string>
#include <string_view>

#include "format/stream/compress.h"
#include "format/stream/input_memory.h"
#include "format/stream/peekable_source.h"
#include "format/stream/read_ahead.h"

namespace ingot::stream {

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

// These functions throw an Error for the file `name`. `kind` is a format such as "gzip" or "tar".
[[noreturn]] void ThrowTruncated(std::string_view name, std::string_view kind);
[[noreturn]] void ThrowDamaged(std::string_view name, std::string_view kind,
                               std::string_view cause);

}  // namespace ingot::stream
