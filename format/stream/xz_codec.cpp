// xz decompression through liblzma.

#include <lzma.h>

#include "base/error.h"
#include "format/stream/codec.h"

namespace ingot::stream {
namespace {

class XzCodec final : public Codec {
 public:
  explicit XzCodec(MemoryAccount& memory) : memory_(&memory) {}
  ~XzCodec() override { lzma_end(&stream_); }

  void Start(PeekableSource& input) override {
    if (!std::string_view("\xFD\x37zXZ").starts_with(input.Peek(5)))
      throw DecodeError(kTrailingBytes);
    // The decoder pauses if a block exceeds this limit. Step then reserves what the block needs.
    const uint64_t limit = std::max<uint64_t>(memory_.bytes(), 1);
    if (lzma_stream_decoder(&stream_, limit, 0) != LZMA_OK) throw std::bad_alloc();
  }

  bool Step(std::string_view& compressed, std::span<char>& output) override {
    switch (
        StepStream(stream_, compressed, output, [&] { return lzma_code(&stream_, LZMA_RUN); })) {
      case LZMA_STREAM_END:
        return true;
      case LZMA_OK:
      case LZMA_BUF_ERROR:
        return false;
      case LZMA_MEMLIMIT_ERROR:
        memory_.ShrinkTo(0);
        memory_.Add(lzma_memusage(&stream_));
        CHECK(lzma_memlimit_set(&stream_, memory_.bytes()) == LZMA_OK);
        return false;
      case LZMA_MEM_ERROR:
        throw std::bad_alloc();
      default:
        throw DecodeError(kUndecodable);
    }
  }

 private:
  MemoryReservation memory_;
  lzma_stream stream_{};
};

}  // namespace

std::unique_ptr<Codec> MakeXzCodec(MemoryAccount& memory) {
  return std::make_unique<XzCodec>(memory);
}

}  // namespace ingot::stream
