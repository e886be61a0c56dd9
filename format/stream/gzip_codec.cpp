// Decompression of gzip (RFC 1952) and of BGZF, a variant whose members store their own size.

#include <zlib.h>

#ifdef INGOT_HAVE_ISAL
#include <isa-l/igzip_lib.h>
#endif

#include "base/error.h"
#include "base/units.h"
#include "format/stream/codec.h"

namespace ingot::stream {
namespace {

constexpr size_t kInflaterBytes = 256 * kKiB;
constexpr size_t kMaxHeaderBytes = 256 * kKiB;
constexpr size_t kMaxBgzfBytes = 64 * kKiB;
constexpr size_t kEmptyBgzfBytes = 28;

#ifdef INGOT_HAVE_ISAL

// ISA-L 2.30 cannot read a header that arrives in parts, so it is given only the data after it.
class Inflater {
 public:
  void Start(std::string_view /*header*/) {
    isal_inflate_init(state_.get());
    state_->crc_flag = ISAL_GZIP_NO_HDR_VER;
  }

  bool Step(std::string_view& compressed, std::span<char>& output) {
    const int status =
        StepStream(*state_, compressed, output, [&] { return isal_inflate(state_.get()); });
    if (status == ISAL_INCORRECT_CHECKSUM) throw DecodeError(kChecksumMismatch);
    if (status != ISAL_DECOMP_OK) throw DecodeError(kUndecodable);
    return state_->block_state == ISAL_BLOCK_FINISH;
  }

 private:
  std::unique_ptr<inflate_state> state_ = std::make_unique_for_overwrite<inflate_state>();
};

#else

class Inflater {
 public:
  Inflater() {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  void Start(std::string_view header) {
    inflateReset(&stream_);
    char unused = 0;
    std::span<char> output(&unused, 1);
    Step(header, output);
  }

  bool Step(std::string_view& compressed, std::span<char>& output) {
    const int status =
        StepStream(stream_, compressed, output, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    if (status == Z_OK || status == Z_BUF_ERROR) return false;
    if (status == Z_STREAM_END) return true;
    throw DecodeError(stream_.msg != nullptr ? stream_.msg : kUndecodable);
  }

 private:
  z_stream stream_{};
};

#endif

struct GzipHeader {
  size_t bytes = 10;
  size_t bgzf_member_bytes = 0;  // Zero unless the member is BGZF.
};

size_t BgzfMemberBytes(std::string_view extra) {
  while (extra.size() >= 6) {
    const size_t size = LittleEndianNumber(extra.substr(2, 2));
    if (extra.starts_with("BC") && size == 2) return LittleEndianNumber(extra.substr(4, 2)) + 1;
    extra.remove_prefix(std::min(extra.size(), 4 + size));
  }
  return 0;
}

// Returns nullopt if `bytes` ends before the header does. Throws DecodeError.
std::optional<GzipHeader> ParseGzipHeader(std::string_view bytes) {
  enum Flag : uint8_t { kChecksum = 2, kExtra = 4, kName = 8, kComment = 16, kReserved = 0xE0 };
  if (!std::string_view("\x1F\x8B\x08").starts_with(bytes.substr(0, 3))) {
    throw DecodeError(kTrailingBytes);
  }
  GzipHeader header;
  if (bytes.size() < header.bytes + 2) return std::nullopt;
  const auto flags = static_cast<uint8_t>(bytes[3]);
  if (flags & kReserved) throw DecodeError(kUndecodable);
  if (flags & kExtra) {
    const size_t size = LittleEndianNumber(bytes.substr(header.bytes, 2));
    header.bgzf_member_bytes = BgzfMemberBytes(bytes.substr(header.bytes + 2, size));
    header.bytes += 2 + size;
  }
  for (const Flag text : {kName, kComment}) {
    if (flags & text) header.bytes = std::min(bytes.find('\0', header.bytes), bytes.size()) + 1;
  }
  if (header.bytes + 2 > bytes.size()) return std::nullopt;
  if (flags & kChecksum) {
    const uint64_t sum = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), header.bytes);
    if ((sum & 0xFFFF) != LittleEndianNumber(bytes.substr(header.bytes, 2))) {
      throw DecodeError(kChecksumMismatch);
    }
    header.bytes += 2;
  }
  return header;
}

class GzipCodec final : public Codec {
 public:
  explicit GzipCodec(MemoryAccount& memory) : memory_(&memory, kInflaterBytes) {}

  void Start(PeekableSource& input) override {
    std::optional<GzipHeader> header = ParseGzipHeader(input.PeekSome());
    if (!header) header = ParseGzipHeader(input.Peek(kMaxHeaderBytes));
    if (!header) throw TruncatedError();
    inflater_.Start(input.Peek(header->bytes));
    input.Skip(header->bytes);
    UpdateMayEnd(*header);
  }

  bool Step(std::string_view& compressed, std::span<char>& output) override {
    return inflater_.Step(compressed, output);
  }

  bool MayEnd() const override { return may_end_; }

  std::optional<MemberSizes> Measure(PeekableSource& input, size_t offset, size_t limit) override {
    const std::string_view bytes = input.Peek(offset + kMaxBgzfBytes).substr(offset);
    if (!bytes.starts_with("\x1F\x8B\x08\x04")) return std::nullopt;
    const std::optional<GzipHeader> header = ParseGzipHeader(bytes);
    if (!header) return std::nullopt;
    const size_t size = header->bgzf_member_bytes;
    if (size < header->bytes + 8 || size > bytes.size()) return std::nullopt;
    const size_t output_bytes = LittleEndianNumber(bytes.substr(size - 4, 4));
    if (output_bytes > kMaxBgzfBytes || size + output_bytes >= limit) return std::nullopt;
    UpdateMayEnd(*header);
    // The extra byte keeps the inflater from pausing on a full buffer just before the member ends.
    return MemberSizes{size, output_bytes + 1};
  }

  size_t DecodeMembers(std::string_view compressed, std::span<char> output) const override {
    Inflater inflater;
    std::span<char> rest = output;
    while (!compressed.empty()) {
      const std::optional<GzipHeader> header = ParseGzipHeader(compressed);
      if (!header) throw DecodeError(kUndecodable);
      inflater.Start(compressed.substr(0, header->bytes));
      compressed.remove_prefix(header->bytes);
      if (!inflater.Step(compressed, rest)) throw DecodeError(kUndecodable);
    }
    return output.size() - rest.size();
  }

 private:
  // A BGZF file ends with an empty member, so that truncation between two members is detectable.
  void UpdateMayEnd(const GzipHeader& header) {
    may_end_ = header.bgzf_member_bytes <= kEmptyBgzfBytes;
  }

  MemoryReservation memory_;
  Inflater inflater_;
  bool may_end_ = true;
};

}  // namespace

std::unique_ptr<Codec> MakeGzipCodec(MemoryAccount& memory) {
  return std::make_unique<GzipCodec>(memory);
}

}  // namespace ingot::stream
