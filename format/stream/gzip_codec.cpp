// gzip (RFC 1952), and BGZF, whose members state their size.

#include <zlib.h>

#ifdef INGOT_HAVE_ISAL
#include <isa-l/igzip_lib.h>
#endif

#include "base/error.h"
#include "base/units.h"
#include "format/stream/codec.h"

namespace ingot {
namespace {

constexpr size_t kInflaterBytes = 256 * kKiB;
constexpr size_t kLongestHeaderBytes = 256 * kKiB;
constexpr size_t kLargestBgzfBytes = 64 * kKiB;
constexpr size_t kEmptyBgzfBytes = 28;

#ifdef INGOT_HAVE_ISAL

// ISA-L 2.30 cannot read a header that arrives in parts, so it gets only what follows one.
class Inflater {
 public:
  void Start(std::string_view /*header*/) {
    isal_inflate_init(state_.get());
    state_->crc_flag = ISAL_GZIP_NO_HDR_VER;
  }

  bool Step(std::string_view& packed, std::span<char>& plain) {
    const int status =
        StepStream(*state_, packed, plain, [&] { return isal_inflate(state_.get()); });
    if (status == ISAL_INCORRECT_CHECKSUM) throw DecodeError(kWrongChecksum);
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
    std::span<char> plain(&unused, 1);
    Step(header, plain);
  }

  bool Step(std::string_view& packed, std::span<char>& plain) {
    const int status =
        StepStream(stream_, packed, plain, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    if (status == Z_OK || status == Z_BUF_ERROR) return false;
    if (status == Z_STREAM_END) return true;
    throw DecodeError(stream_.msg != nullptr ? stream_.msg : kUndecodable);
  }

 private:
  z_stream stream_{};
};

#endif

struct Header {
  size_t bytes = 10;
  size_t bgzf_member_bytes = 0;  // Zero if this is no BGZF.
};

size_t BgzfMemberBytes(std::string_view extra) {
  while (extra.size() >= 6) {
    const size_t size = LittleEndianNumber(extra.substr(2, 2));
    if (extra.starts_with("BC") && size == 2) return LittleEndianNumber(extra.substr(4, 2)) + 1;
    extra.remove_prefix(std::min(extra.size(), 4 + size));
  }
  return 0;
}

// Empty if `bytes` end first.
std::optional<Header> ParseHeader(std::string_view bytes) {
  enum Flag : uint8_t { kChecksum = 2, kExtra = 4, kName = 8, kComment = 16, kReserved = 0xE0 };
  if (!std::string_view("\x1F\x8B\x08").starts_with(bytes.substr(0, 3))) {
    throw DecodeError(kNoMember);
  }
  Header header;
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
      throw DecodeError(kWrongChecksum);
    }
    header.bytes += 2;
  }
  return header;
}

class GzipCodec final : public Codec {
 public:
  explicit GzipCodec(Allowance& memory) : share_(memory.Require(kInflaterBytes)) {}

  void Start(Lookahead& input) override {
    std::optional<Header> header = ParseHeader(input.PeekSome());
    if (!header) header = ParseHeader(input.Peek(kLongestHeaderBytes));
    if (!header) throw Truncated{};
    inflater_.Start(input.Peek(header->bytes));
    input.Skip(header->bytes);
    Note(*header);
  }

  bool Step(std::string_view& packed, std::span<char>& plain) override {
    return inflater_.Step(packed, plain);
  }

  bool MayEnd() const override { return may_end_; }

  std::optional<Extent> Measure(Lookahead& input, size_t offset, size_t limit) override {
    const std::string_view bytes = input.Peek(offset + kLargestBgzfBytes).substr(offset);
    if (!bytes.starts_with("\x1F\x8B\x08\x04")) return std::nullopt;
    const std::optional<Header> header = ParseHeader(bytes);
    if (!header) return std::nullopt;
    const size_t size = header->bgzf_member_bytes;
    if (size < header->bytes + 8 || size > bytes.size()) return std::nullopt;
    const size_t plain_bytes = LittleEndianNumber(bytes.substr(size - 4, 4));
    if (plain_bytes > kLargestBgzfBytes || size + plain_bytes >= limit) return std::nullopt;
    Note(*header);
    // With one byte to spare, the inflater never stops for room just before a member's end.
    return Extent{size, plain_bytes + 1};
  }

  size_t DecodeWhole(std::string_view packed, std::span<char> plain) const override {
    Inflater inflater;
    std::span<char> rest = plain;
    while (!packed.empty()) {
      const std::optional<Header> header = ParseHeader(packed);
      if (!header) throw DecodeError(kUndecodable);
      inflater.Start(packed.substr(0, header->bytes));
      packed.remove_prefix(header->bytes);
      if (!inflater.Step(packed, rest)) throw DecodeError(kUndecodable);
    }
    return plain.size() - rest.size();
  }

 private:
  // BGZF ends with an empty member, so that a cut between two members shows.
  void Note(const Header& header) { may_end_ = header.bgzf_member_bytes <= kEmptyBgzfBytes; }

  Allowance::Share share_;
  Inflater inflater_;
  bool may_end_ = true;
};

}  // namespace

std::unique_ptr<Codec> MakeGzipCodec(Allowance& memory) {
  return std::make_unique<GzipCodec>(memory);
}

}  // namespace ingot
