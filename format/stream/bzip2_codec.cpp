// bzip2 through libbz2, for when memory is short.

#include <bzlib.h>

#include "base/error.h"
#include "format/stream/codec.h"

namespace ingot {
namespace {

// By libbz2's manual, for the largest blocks.
constexpr uint64_t kDecoderBytes = 3'700'000;

class Bzip2Codec final : public Codec {
 public:
  explicit Bzip2Codec(Allowance& memory) : share_(memory.Require(kDecoderBytes)) {}
  ~Bzip2Codec() override { BZ2_bzDecompressEnd(&stream_); }

  void Start(Lookahead& /*input*/) override {
    BZ2_bzDecompressEnd(&stream_);
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  bool Step(std::string_view& packed, std::span<char>& plain) override {
    const int status =
        StepStream(stream_, packed, plain, [&] { return BZ2_bzDecompress(&stream_); });
    if (status == BZ_OK || status == BZ_STREAM_END) return status == BZ_STREAM_END;
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    throw DecodeError(status == BZ_DATA_ERROR_MAGIC ? kNoMember : kUndecodable);
  }

 private:
  Allowance::Share share_;
  bz_stream stream_{};
};

}  // namespace

std::unique_ptr<Codec> MakeBzip2Codec(Allowance& memory) {
  return std::make_unique<Bzip2Codec>(memory);
}

}  // namespace ingot
