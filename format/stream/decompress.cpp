#include "format/stream/decompress.h"

#include <fmt/core.h>

#include <list>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/bzip2_source.h"
#include "format/stream/codec.h"

namespace ingot {
namespace {

// Small members are gathered until they are worth handing to another thread.
constexpr size_t kPieceBytes = 512 * kKiB;
// A larger member is decoded as a stream, straight into the reader's buffer.
constexpr size_t kLargestPieceBytes = 64 * kMiB;

// Whole members, followed in the same buffer by room for what they hold.
struct Members final : ReadAhead::Piece {
  Members(const Codec& codec, Allowance::Share share)
      : codec(codec),
        share(std::move(share)),
        buffer(std::make_unique_for_overwrite<char[]>(this->share.bytes())) {}

  void Run() override {
    const std::span<char> room(buffer.get() + extent.packed_bytes, extent.most_plain_bytes);
    unread = {room.data(), codec.DecodeWhole({buffer.get(), extent.packed_bytes}, room)};
  }

  const Codec& codec;
  Allowance::Share share;
  std::unique_ptr<char[]> buffer;
  Codec::Extent extent;
  std::string_view unread;
};

class MemberSource final : public ByteSource {
 public:
  MemberSource(std::unique_ptr<Codec> codec, std::string_view kind,
               std::unique_ptr<Lookahead> input, std::string name, InputResources& resources)
      : codec_(std::move(codec)),
        kind_(kind),
        input_(std::move(input)),
        name_(std::move(name)),
        resources_(resources),
        piece_limit_(resources.threads > 1
                         ? std::min<size_t>(kLargestPieceBytes, resources.memory.spare() / 4)
                         : 0) {}

  ~MemberSource() override {
    for (Members& piece : pieces_) resources_.read_ahead.Withdraw(piece);
  }

  size_t Read(std::span<char> into) override {
    std::span<char> rest = into;
    try {
      while (!rest.empty() && Advance(rest)) {
      }
    } catch (const Truncated&) {
      ThrowTruncated(name_, kind_);
    } catch (const DecodeError& error) {
      ThrowDamaged(name_, kind_, error.what());
    }
    return into.size() - rest.size();
  }

 private:
  // False at the end.
  bool Advance(std::span<char>& into) {
    if (streaming_) {
      Stream(into);
      return true;
    }
    while (pieces_.size() <= 2 * resources_.threads && QueuePiece()) {
    }
    if (!pieces_.empty()) {
      Collect(into);
      return true;
    }
    used_.clear();
    if (AtEnd()) return false;
    codec_->Start(*input_);
    streaming_ = true;
    return true;
  }

  void Stream(std::span<char>& into) {
    const std::string_view packed = input_->PeekSome();
    std::string_view rest = packed;
    const size_t room = into.size();
    streaming_ = !codec_->Step(rest, into);
    input_->Skip(packed.size() - rest.size());
    if (streaming_ && packed.empty() && into.size() == room) throw Truncated{};
  }

  // Zeros may follow a member: tar and xz pad with them.
  bool AtEnd() {
    for (;;) {
      const std::string_view bytes = input_->PeekSome();
      if (bytes.empty()) break;
      const size_t zeros = std::min(bytes.find_first_not_of('\0'), bytes.size());
      input_->Skip(zeros);
      padded_ |= zeros > 0;
      if (zeros == bytes.size()) continue;
      // Between the members of other kinds, zeros are a hole where something was lost.
      if (padded_ && kind_ != "xz") throw DecodeError(kNoMember);
      return false;
    }
    if (!codec_->MayEnd()) throw Truncated{};
    return true;
  }

  bool QueuePiece() {
    if (piece_limit_ == 0) return false;
    Codec::Extent total;
    size_t bytes = 0;
    while (bytes < kPieceBytes) {
      const auto member = codec_->Measure(*input_, total.packed_bytes, piece_limit_ - bytes);
      if (!member) break;
      total.packed_bytes += member->packed_bytes;
      total.most_plain_bytes += member->most_plain_bytes;
      bytes = total.packed_bytes + total.most_plain_bytes;
    }
    if (bytes == 0 || !AddPiece(bytes)) return false;
    Members& piece = pieces_.back();
    piece.extent = total;
    input_->Read({piece.buffer.get(), total.packed_bytes});
    resources_.read_ahead.Add(piece);
    return true;
  }

  // Prefers a used buffer, whose pages need not be faulted in again.
  bool AddPiece(size_t bytes) {
    while (!used_.empty() && used_.front().share.bytes() < bytes) used_.pop_front();
    if (!used_.empty()) {
      pieces_.splice(pieces_.end(), used_, used_.begin());
      return true;
    }
    // Leaves room for the members that are being measured.
    if (resources_.memory.spare() < bytes + piece_limit_) return false;
    auto share = resources_.memory.TakeSpare(bytes + bytes / 8);
    if (share) pieces_.emplace_back(*codec_, std::move(*share));
    return share.has_value();
  }

  void Collect(std::span<char>& into) {
    Members& piece = pieces_.front();
    resources_.read_ahead.Finish(piece);
    const size_t size = piece.unread.copy(into.data(), into.size());
    piece.unread.remove_prefix(size);
    into = into.subspan(size);
    if (piece.unread.empty()) used_.splice(used_.end(), pieces_, pieces_.begin());
  }

  std::unique_ptr<Codec> codec_;
  std::string_view kind_;
  std::unique_ptr<Lookahead> input_;
  std::string name_;
  InputResources& resources_;
  size_t piece_limit_;
  std::list<Members> pieces_;
  std::list<Members> used_;
  bool streaming_ = false;
  bool padded_ = false;
};

}  // namespace

Compression CompressionOfContent(Lookahead& input) {
  using namespace std::string_view_literals;
  const std::string_view head = input.Peek(6);
  if (head.starts_with("\x1F\x8B")) return Compression::kGzip;
  if (head == "\xFD\x37zXZ\0"sv) return Compression::kXz;
  if (head.size() < 4) return Compression::kNone;
  if (head.starts_with("BZh") && head[3] >= '1' && head[3] <= '9') return Compression::kBzip2;
  const bool skippable_frame = (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "\x2A\x4D\x18";
  if (head.starts_with("\x28\xB5\x2F\xFD") || skippable_frame) return Compression::kZstd;
  return Compression::kNone;
}

std::unique_ptr<ByteSource> Decompress(Compression compression, std::unique_ptr<Lookahead> input,
                                       std::string name, InputResources& resources) {
  const auto members = [&](std::string_view kind, std::unique_ptr<Codec> codec) {
    return std::make_unique<MemberSource>(std::move(codec), kind, std::move(input), std::move(name),
                                          resources);
  };
  switch (compression) {
    case Compression::kGzip:
      return members("gzip", MakeGzipCodec(resources.memory));
    case Compression::kZstd:
      return members("zstd", MakeZstdCodec(resources.memory));
    case Compression::kXz:
      return members("xz", MakeXzCodec(resources.memory));
    case Compression::kBzip2:
      if (!Bzip2SourceFits(resources.memory)) {
        return members("bzip2", MakeBzip2Codec(resources.memory));
      }
      return MakeBzip2Source(std::move(input), std::move(name), resources);
    case Compression::kNone:
      break;
  }
  return input;
}

void ThrowTruncated(std::string_view name, std::string_view kind) {
  throw Error(fmt::format("{}: truncated: the {} data ends too early. Fetch or copy the file again",
                          name, kind));
}

void ThrowDamaged(std::string_view name, std::string_view kind, std::string_view cause) {
  throw Error(
      fmt::format("{}: damaged {} data: {}. Fetch or copy the file again", name, kind, cause));
}

}  // namespace ingot
