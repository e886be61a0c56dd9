#pragma once

// Compression formats, their file name suffixes, and a compressor for parallel output.

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace ingot {

enum class Compression : uint8_t { kNone, kGzip, kZstd, kBzip2, kXz };

// Returns the compression that the suffix of `name` indicates, ignoring case.
Compression CompressionOfName(std::string_view name);
// Returns "a.nt" for "a.nt.gz", and "a.tar" for "a.tgz".
std::string WithoutCompressionSuffix(std::string_view name);

// Compresses each buffer into an independent member. Several threads can therefore compress at
// once, and their results concatenate to one valid file. Not thread-safe: use one per thread.
class Compressor {
 public:
  explicit Compressor(Compression compression);
  Compressor(Compressor&& other) noexcept;
  Compressor& operator=(Compressor&& other) noexcept;
  ~Compressor();

  // The result is valid until the next call. With kNone it is `bytes` itself. A compressed file
  // needs at least one member, so compress an empty buffer to write an empty file.
  std::string_view Compress(std::string_view bytes);

  // Returns the memory of one compressor, excluding an output buffer of about the input's size.
  static uint64_t MemoryBytes(Compression compression);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ingot
