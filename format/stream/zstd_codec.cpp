// Zstandard decompression (RFC 8878). Block headers give a frame's size without decoding it.

#include <zstd.h>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/codec.h"

namespace ingot::stream {
namespace {

constexpr size_t kMaxFrameHeaderBytes = 18;
constexpr size_t kBlockHeaderBytes = 3;
// A decoder needs this much in addition to its window.
constexpr uint64_t kDecoderOverheadBytes = 640 * kKiB;

struct FrameHeader {
  size_t bytes = 0;
  size_t trailer_bytes = 0;  // The checksum, or the content of a skippable frame.
  bool has_blocks = false;
  uint64_t window_bytes = 0;
  uint64_t max_output_bytes = UINT64_MAX;
};

// Returns nullopt unless `bytes` starts with a complete header.
std::optional<FrameHeader> ParseFrameHeader(std::string_view bytes) {
  if (bytes.size() < 8) return std::nullopt;
  const uint64_t magic = LittleEndianNumber(bytes.substr(0, 4));
  if ((magic & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START) {
    return FrameHeader{.bytes = 8, .trailer_bytes = LittleEndianNumber(bytes.substr(4, 4))};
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
      .trailer_bytes = descriptor & 4 ? 4U : 0U,
      .has_blocks = true,
      .window_bytes = single_segment ? content_bytes : std::min(content_bytes, window_bytes),
      .max_output_bytes = content_bytes};
}

size_t CheckZstdResult(size_t result) {
  if (ZSTD_isError(result)) throw DecodeError(ZSTD_getErrorName(result));
  return result;
}

class ZstdCodec final : public Codec {
 public:
  explicit ZstdCodec(MemoryAccount& memory) : memory_(&memory) {}

  void Start(PeekableSource& input) override {
    const std::string_view head = input.Peek(kMaxFrameHeaderBytes);
    const std::optional<FrameHeader> header = ParseFrameHeader(head);
    if (!header) {
      if (!std::string_view("\x28\xB5\x2F\xFD").starts_with(head.substr(0, 4))) {
        throw DecodeError(kTrailingBytes);
      }
      if (head.size() < kMaxFrameHeaderBytes) throw TruncatedError();
      throw DecodeError(kUndecodable);
    }
    const int max_window_log = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
    if (header->window_bytes > uint64_t{1} << max_window_log) throw DecodeError(kUndecodable);
    if (header->window_bytes + kDecoderOverheadBytes <= memory_.bytes()) return;
    context_.reset(ZSTD_createDCtx());
    if (!context_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, max_window_log);
    memory_.ShrinkTo(0);
    memory_.Add(header->window_bytes + kDecoderOverheadBytes);
  }

  bool Step(std::string_view& compressed, std::span<char>& output) override {
    ZSTD_inBuffer in{compressed.data(), compressed.size(), 0};
    ZSTD_outBuffer out{output.data(), output.size(), 0};
    const size_t remaining = CheckZstdResult(ZSTD_decompressStream(context_.get(), &out, &in));
    compressed.remove_prefix(in.pos);
    output = output.subspan(out.pos);
    return remaining == 0;
  }

  std::optional<MemberSizes> Measure(PeekableSource& input, size_t offset, size_t limit) override {
    const auto header = ParseFrameHeader(input.Peek(offset + kMaxFrameHeaderBytes).substr(offset));
    // Measuring buffers the input, which would compete for memory with a large window.
    if (!header || header->window_bytes > limit) return std::nullopt;
    if (header->max_output_bytes != UINT64_MAX && header->max_output_bytes > limit) {
      return std::nullopt;
    }
    MemberSizes sizes{.compressed_bytes = header->bytes + header->trailer_bytes};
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
      sizes.compressed_bytes += size;
      sizes.max_output_bytes += type == kCompressed ? ZSTD_BLOCKSIZE_MAX : block >> 3;
      sizes.max_output_bytes = std::min(sizes.max_output_bytes, header->max_output_bytes);
      if (sizes.compressed_bytes + sizes.max_output_bytes > limit) return std::nullopt;
    }
    if (sizes.compressed_bytes > limit) return std::nullopt;
    const size_t end = offset + sizes.compressed_bytes;
    if (input.Peek(end).size() < end) return std::nullopt;
    return sizes;
  }

  size_t DecodeMembers(std::string_view compressed, std::span<char> output) const override {
    return CheckZstdResult(
        ZSTD_decompress(output.data(), output.size(), compressed.data(), compressed.size()));
  }

 private:
  MemoryReservation memory_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{nullptr, ZSTD_freeDCtx};
};

}  // namespace

std::unique_ptr<Codec> MakeZstdCodec(MemoryAccount& memory) {
  return std::make_unique<ZstdCodec>(memory);
}

}  // namespace ingot::stream
