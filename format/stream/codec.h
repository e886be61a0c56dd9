#pragma once

// The common interface of the gzip, zstd, xz and bzip2 decoders.

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "base/error.h"
#include "base/memory_account.h"
#include "format/stream/peekable_source.h"

namespace ingot::stream {

// The input ends inside a member. The code that knows the file's name catches this and calls
// ThrowTruncated.
class TruncatedError : public Error {
 public:
  TruncatedError() : Error("the compressed data is truncated") {}
};

// Decodes one compression format. A file is a sequence of independent members, which zstd calls
// frames and xz and bzip2 call streams. The methods throw DecodeError, TruncatedError and
// WindowTooLargeError. Only DecodeMembers is thread-safe.
class Codec {
 public:
  struct MemberSizes {
    size_t compressed_bytes = 0;
    size_t max_output_bytes = 0;
  };

  virtual ~Codec() = default;

  // Begins to decode the member at the start of `input`.
  virtual void Start(PeekableSource& input) = 0;
  // Decodes part of the member, and advances both arguments past the bytes that it read and wrote.
  // Returns true at the end of the member.
  virtual bool Step(std::string_view& compressed, std::span<char>& output) = 0;
  // Returns whether the file may end after the last member that was started or measured.
  virtual bool MayEnd() const { return true; }

  // Returns the sizes of the member that starts `offset` bytes ahead, if its headers give them and
  // their sum is within `limit`. Another thread can then decode the member with DecodeMembers.
  virtual std::optional<MemberSizes> Measure(PeekableSource& /*input*/, size_t /*offset*/,
                                             size_t /*limit*/) {
    return std::nullopt;
  }
  // Decodes consecutive members that were measured, and returns the size of their output.
  virtual size_t DecodeMembers(std::string_view /*compressed*/, std::span<char> /*output*/) const {
    return 0;
  }
};

// Each codec reserves its decoder's memory in `memory`, which must outlive it.
std::unique_ptr<Codec> MakeGzipCodec(MemoryAccount& memory);
std::unique_ptr<Codec> MakeZstdCodec(MemoryAccount& memory);
std::unique_ptr<Codec> MakeXzCodec(MemoryAccount& memory);
// This codec is sequential, and needs less memory than the parallel MakeBzip2Source.
std::unique_ptr<Codec> MakeBzip2Codec(MemoryAccount& memory);

// Points a zlib-style `stream` at the two buffers, calls `step`, and advances the buffers past the
// bytes that it read and wrote. Returns the result of `step`.
template <class Stream, class Step>
auto StepStream(Stream& stream, std::string_view& compressed, std::span<char>& output, Step step) {
  constexpr size_t kMaxStepBytes = size_t{1} << 30;  // The libraries count in 32 bits.
  const auto in = static_cast<uint32_t>(std::min(compressed.size(), kMaxStepBytes));
  const auto out = static_cast<uint32_t>(std::min(output.size(), kMaxStepBytes));
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(compressed.data()));
  stream.avail_in = in;
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(output.data());
  stream.avail_out = out;
  const auto status = step();
  compressed.remove_prefix(in - stream.avail_in);
  output = output.subspan(out - stream.avail_out);
  return status;
}

// Causes of damage, for DecodeError.
inline constexpr char kTrailingBytes[] = "unexpected bytes follow the compressed data";
inline constexpr char kChecksumMismatch[] = "checksum mismatch";
inline constexpr char kUndecodable[] = "invalid compressed stream";

}  // namespace ingot::stream
