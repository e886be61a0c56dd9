// Zstandard (RFC 8878). A frame's end is found from the headers of its blocks, without decoding.

#include <zstd.h>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/codec.h"

namespace ingot {
namespace {

constexpr size_t kLongestFrameHeaderBytes = 18;
constexpr size_t kBlockHeaderBytes = 3;
// What a decoder holds beside its window.
constexpr uint64_t kBesideWindowBytes = 640 * kKiB;

struct FrameHeader {
  size_t bytes = 0;
  size_t closing_bytes = 0;  // The checksum, or all that a skippable frame holds.
  bool has_blocks = false;
  uint64_t window_bytes = 0;
  uint64_t most_plain_bytes = UINT64_MAX;
};

// Empty unless `bytes` start with a whole header.
std::optional<FrameHeader> ParseFrameHeader(std::string_view bytes) {
  if (bytes.size() < 8) return std::nullopt;
  const uint64_t magic = LittleEndianNumber(bytes.substr(0, 4));
  if ((magic & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START) {
    return FrameHeader{.bytes = 8, .closing_bytes = LittleEndianNumber(bytes.substr(4, 4))};
  }
  if (magic != ZSTD_MAGICNUMBER) return std::nullopt;
  const uint64_t content_bytes = ZSTD_getFrameContentSize(bytes.data(), bytes.size());
  if (content_bytes == ZSTD_CONTENTSIZE_ERROR) return std::nullopt;

  const auto descriptor = static_cast<uint8_t>(bytes[4]);
  const bool single_segment = descriptor & 0x20;
  constexpr size_t kDictionaryIdBytes[] = {0, 1, 2, 4};
  const size_t content_size_bytes[] = {single_segment, 2, 4, 8};
  const auto window = static_cast<uint8_t>(bytes[5]);
  const uint64_t window_bytes = (uint64_t{128} << (window >> 3)) * (8 + (window & 7));
  static_assert(ZSTD_CONTENTSIZE_UNKNOWN == UINT64_MAX);
  return FrameHeader{
      .bytes = 5 + !single_segment + kDictionaryIdBytes[descriptor & 3] +
               content_size_bytes[descriptor >> 6],
      .closing_bytes = descriptor & 4 ? 4U : 0U,
      .has_blocks = true,
      .window_bytes = single_segment ? content_bytes : std::min(content_bytes, window_bytes),
      .most_plain_bytes = content_bytes};
}

size_t Checked(size_t result) {
  if (ZSTD_isError(result)) throw DecodeError(ZSTD_getErrorName(result));
  return result;
}

class ZstdCodec final : public Codec {
 public:
  explicit ZstdCodec(Allowance& memory) : memory_(memory) {}

  void Start(Lookahead& input) override {
    const std::string_view head = input.Peek(kLongestFrameHeaderBytes);
    const std::optional<FrameHeader> header = ParseFrameHeader(head);
    if (!header) {
      if (!std::string_view("\x28\xB5\x2F\xFD").starts_with(head.substr(0, 4))) {
        throw DecodeError(kNoMember);
      }
      if (head.size() < kLongestFrameHeaderBytes) throw Truncated{};
      throw DecodeError(kUndecodable);
    }
    const int largest_window_log = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
    if (header->window_bytes > uint64_t{1} << largest_window_log) throw DecodeError(kUndecodable);
    if (header->window_bytes + kBesideWindowBytes <= share_.bytes()) return;
    context_.reset(ZSTD_createDCtx());
    if (!context_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, largest_window_log);
    share_ = {};
    share_ = memory_.Require(header->window_bytes + kBesideWindowBytes);
  }

  bool Step(std::string_view& packed, std::span<char>& plain) override {
    ZSTD_inBuffer in{packed.data(), packed.size(), 0};
    ZSTD_outBuffer out{plain.data(), plain.size(), 0};
    const size_t missing = Checked(ZSTD_decompressStream(context_.get(), &out, &in));
    packed.remove_prefix(in.pos);
    plain = plain.subspan(out.pos);
    return missing == 0;
  }

  std::optional<Extent> Measure(Lookahead& input, size_t offset, size_t limit) override {
    const auto header =
        ParseFrameHeader(input.Peek(offset + kLongestFrameHeaderBytes).substr(offset));
    // The bytes seen here stay in memory, which a large window may need.
    if (!header || header->window_bytes > limit) return std::nullopt;
    if (header->most_plain_bytes != UINT64_MAX && header->most_plain_bytes > limit) {
      return std::nullopt;
    }
    Extent extent{.packed_bytes = header->bytes + header->closing_bytes};
    size_t at = offset + header->bytes;
    for (bool last = !header->has_blocks; !last;) {
      const std::string_view bytes = input.Peek(at + kBlockHeaderBytes);
      if (bytes.size() < at + kBlockHeaderBytes) return std::nullopt;
      const uint64_t block = LittleEndianNumber(bytes.substr(at));
      enum Type : uint8_t { kRaw, kRepeated, kCompressed };
      const auto type = static_cast<Type>(block >> 1 & 3);
      const size_t size = kBlockHeaderBytes + (type == kRepeated ? 1 : block >> 3);
      last = block & 1;
      at += size;
      extent.packed_bytes += size;
      extent.most_plain_bytes += type == kCompressed ? ZSTD_BLOCKSIZE_MAX : block >> 3;
      extent.most_plain_bytes = std::min(extent.most_plain_bytes, header->most_plain_bytes);
      if (extent.packed_bytes + extent.most_plain_bytes > limit) return std::nullopt;
    }
    if (extent.packed_bytes > limit) return std::nullopt;
    const size_t end = offset + extent.packed_bytes;
    if (input.Peek(end).size() < end) return std::nullopt;
    return extent;
  }

  size_t DecodeWhole(std::string_view packed, std::span<char> plain) const override {
    return Checked(ZSTD_decompress(plain.data(), plain.size(), packed.data(), packed.size()));
  }

 private:
  Allowance& memory_;
  Allowance::Share share_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{nullptr, ZSTD_freeDCtx};
};

}  // namespace

std::unique_ptr<Codec> MakeZstdCodec(Allowance& memory) {
  return std::make_unique<ZstdCodec>(memory);
}

}  // namespace ingot
