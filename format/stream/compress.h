#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace ingot {

enum class Compression : uint8_t { kNone, kGzip, kZstd, kBzip2, kXz };

// What the suffix of a file's name says, in any case.
Compression CompressionOfName(std::string_view name);
// "a.nt" for "a.nt.gz", and "a.tar" for "a.tgz".
std::string WithoutCompressionSuffix(std::string_view name);

// Turns buffers into members that stand alone, so that threads can compress at once and the
// results, joined in order, are one valid file. Not thread-safe: use one per thread.
class Compressor {
 public:
  explicit Compressor(Compression compression);
  Compressor(Compressor&& other) noexcept;
  Compressor& operator=(Compressor&& other) noexcept;
  ~Compressor();

  // Valid until the next call; with kNone it is `bytes` itself. A compressed file needs at least
  // one member, which may be that of no bytes.
  std::string_view Compress(std::string_view bytes);

  // What one compressor holds, beside an output buffer about as large as its input.
  static uint64_t MemoryBytes(Compression compression);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ingot
