#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <string_view>

#include "format/stream/allowance.h"
#include "format/stream/compress.h"
#include "format/stream/lookahead.h"
#include "format/stream/read_ahead.h"

namespace ingot {

// What the layers of one input share. It outlives them.
struct InputResources {
  InputResources(size_t threads, uint64_t memory_bytes) : threads(threads), memory(memory_bytes) {}

  size_t threads;
  Allowance memory;
  ReadAhead read_ahead;
  std::atomic<uint64_t> bytes_read = 0;  // Of the file.
};

// What the first bytes say.
Compression CompressionOfContent(Lookahead& input);

// The bytes of all members of `input`. Read throws WindowTooLarge, or an Error that starts with
// `name` if the input is truncated, damaged, or followed by anything but zeros.
std::unique_ptr<ByteSource> Decompress(Compression compression, std::unique_ptr<Lookahead> input,
                                       std::string name, InputResources& resources);

// `kind` is such as "gzip" or "tar".
[[noreturn]] void ThrowTruncated(std::string_view name, std::string_view kind);
[[noreturn]] void ThrowDamaged(std::string_view name, std::string_view kind,
                               std::string_view cause);

}  // namespace ingot
