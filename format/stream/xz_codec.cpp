#include <lzma.h>

#include "base/error.h"
#include "format/stream/codec.h"

namespace ingot {
namespace {

class XzCodec final : public Codec {
 public:
  explicit XzCodec(Allowance& memory) : memory_(memory) {}
  ~XzCodec() override { lzma_end(&stream_); }

  void Start(Lookahead& input) override {
    if (!std::string_view("\xFD\x37zXZ").starts_with(input.Peek(5))) throw DecodeError(kNoMember);
    // The decoder stops where a block needs more than this, and Step asks for what it needs.
    const uint64_t limit = std::max<uint64_t>(share_.bytes(), 1);
    if (lzma_stream_decoder(&stream_, limit, 0) != LZMA_OK) throw std::bad_alloc();
  }

  bool Step(std::string_view& packed, std::span<char>& plain) override {
    switch (StepStream(stream_, packed, plain, [&] { return lzma_code(&stream_, LZMA_RUN); })) {
      case LZMA_STREAM_END:
        return true;
      case LZMA_OK:
      case LZMA_BUF_ERROR:
        return false;
      case LZMA_MEMLIMIT_ERROR:
        share_ = {};
        share_ = memory_.Require(lzma_memusage(&stream_));
        CHECK(lzma_memlimit_set(&stream_, share_.bytes()) == LZMA_OK);
        return false;
      case LZMA_MEM_ERROR:
        throw std::bad_alloc();
      default:
        throw DecodeError(kUndecodable);
    }
  }

 private:
  Allowance& memory_;
  Allowance::Share share_;
  lzma_stream stream_{};
};

}  // namespace

std::unique_ptr<Codec> MakeXzCodec(Allowance& memory) { return std::make_unique<XzCodec>(memory); }

}  // namespace ingot
