// Sequential bzip2 decompression through libbz2, for when the parallel decoder does not fit.

#include <bzlib.h>

#include "base/error.h"
#include "format/stream/codec.h"

namespace ingot::stream {
namespace {

// libbz2's manual gives this figure for the largest block size.
constexpr uint64_t kDecoderBytes = 3'700'000;

class Bzip2Codec final : public Codec {
 public:
  explicit Bzip2Codec(MemoryAccount& memory) : memory_(&memory, kDecoderBytes) {}
  ~Bzip2Codec() override { BZ2_bzDecompressEnd(&stream_); }

  void Start(PeekableSource& /*input*/) override {
    BZ2_bzDecompressEnd(&stream_);
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  bool Step(std::string_view& compressed, std::span<char>& output) override {
    const int status =
        StepStream(stream_, compressed, output, [&] { return BZ2_bzDecompress(&stream_); });
    if (status == BZ_OK || status == BZ_STREAM_END) return status == BZ_STREAM_END;
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    throw DecodeError(status == BZ_DATA_ERROR_MAGIC ? kTrailingBytes : kUndecodable);
  }

 private:
  MemoryReservation memory_;
  bz_stream stream_{};
};

}  // namespace

std::unique_ptr<Codec> MakeBzip2Codec(MemoryAccount& memory) {
  return std::make_unique<Bzip2Codec>(memory);
}

}  // namespace ingot::stream
