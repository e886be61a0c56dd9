#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "format/stream/allowance.h"
#include "format/stream/lookahead.h"

namespace ingot {

// The input ends inside a member.
struct Truncated {};

// Decodes the members of one kind of compression, which may call them frames or streams. Throws
// DecodeError, Truncated and WindowTooLarge. Not thread-safe, but for DecodeWhole.
class Codec {
 public:
  struct Extent {
    size_t packed_bytes = 0;
    size_t most_plain_bytes = 0;
  };

  virtual ~Codec() = default;

  // Begins the member that `input` starts with.
  virtual void Start(Lookahead& input) = 0;
  // Decodes some of it, and moves the start of both ranges past what it used. True at its end.
  virtual bool Step(std::string_view& packed, std::span<char>& plain) = 0;
  // Whether the file may end after the last member that was started or measured.
  virtual bool MayEnd() const { return true; }

  // The sizes of the member `offset` bytes ahead, if its headers tell them and their sum is within
  // `limit`. Such members can be decoded by another thread.
  virtual std::optional<Extent> Measure(Lookahead& /*input*/, size_t /*offset*/, size_t /*limit*/) {
    return std::nullopt;
  }
  // Decodes members that were measured, and returns their size.
  virtual size_t DecodeWhole(std::string_view /*packed*/, std::span<char> /*plain*/) const {
    return 0;
  }
};

std::unique_ptr<Codec> MakeGzipCodec(Allowance& memory);
std::unique_ptr<Codec> MakeZstdCodec(Allowance& memory);
std::unique_ptr<Codec> MakeXzCodec(Allowance& memory);
// The one that needs least memory. See also bzip2_source.h.
std::unique_ptr<Codec> MakeBzip2Codec(Allowance& memory);

// Lets `step` work on a stream in the manner of zlib, and moves the ranges past what it used.
template <class Stream, class Step>
auto StepStream(Stream& stream, std::string_view& packed, std::span<char>& plain, Step step) {
  constexpr size_t kMostAtOnce = size_t{1} << 30;  // The libraries count in 32 bits.
  const auto in = static_cast<uint32_t>(std::min(packed.size(), kMostAtOnce));
  const auto out = static_cast<uint32_t>(std::min(plain.size(), kMostAtOnce));
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(packed.data()));
  stream.avail_in = in;
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(plain.data());
  stream.avail_out = out;
  const auto status = step();
  packed.remove_prefix(in - stream.avail_in);
  plain = plain.subspan(out - stream.avail_out);
  return status;
}

inline constexpr char kNoMember[] = "other bytes follow the compressed data";
inline constexpr char kWrongChecksum[] = "a checksum does not match";
inline constexpr char kUndecodable[] = "it cannot be decoded";

}  // namespace ingot
