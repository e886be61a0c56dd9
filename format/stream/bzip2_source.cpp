// A bzip2 block states no length, but starts with a 48-bit number, at any bit. So the input is cut
// wherever that number appears. About once in 30 TB it appears by chance: the piece before it then
// fails to decode, and is joined with the next.

#include "format/stream/bzip2_source.h"

#include <list>
#include <utility>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/bzip2_block.h"
#include "format/stream/codec.h"

namespace ingot {
namespace {

constexpr uint64_t kBlockMagic = 0x314159265359;
constexpr uint64_t kEndMagic = 0x177245385090;
constexpr unsigned kMagicBits = 48;
// No block is longer: its symbols have at most 20 bits each.
constexpr size_t kLongestPieceBytes = 2400 * kKiB;
constexpr size_t kScanBytes = 64 * kKiB;
constexpr int kMostJoins = 64;

// For each thread: a decoder, and two pieces with packed bytes as for text at its least regular.
constexpr uint64_t kLaneBytes =
    Bzip2BlockDecoder::kMemoryBytes + 2 * (kBzip2BufferBytes + 700 * kKiB);

// The first bit from `from` on where kBlockMagic starts, with at least eight bytes left.
std::optional<size_t> FindBlock(std::string_view bytes, size_t from) {
  // At which of the eight bits in a byte the magic may start, given one of the next two bytes.
  static constexpr auto kShifts = [] {
    std::array<std::array<uint8_t, 256>, 2> shifts{};
    for (unsigned shift = 0; shift < 8; ++shift) {
      shifts[0][kBlockMagic >> (32 + shift) & 0xFF] |= static_cast<uint8_t>(1U << shift);
      shifts[1][kBlockMagic >> (24 + shift) & 0xFF] |= static_cast<uint8_t>(1U << shift);
    }
    return shifts;
  }();
  for (size_t at = from / 8; at + BitReader::kPaddingBytes <= bytes.size(); ++at) {
    const unsigned shifts = kShifts[0][static_cast<uint8_t>(bytes[at + 1])] &
                            kShifts[1][static_cast<uint8_t>(bytes[at + 2])];
    if (shifts == 0) [[likely]]
      continue;
    for (size_t bit = std::max(from, at * 8); bit < at * 8 + 8; ++bit) {
      if (BitReader(bytes, bit).Peek(kMagicBits) == kBlockMagic) return bit;
    }
  }
  return std::nullopt;
}

// Keeps decoders between blocks, since their tables are costly to fault in. Thread-safe.
class Decoders {
 public:
  Bzip2Block Decode(BitReader& bits, char* buffer) {
    std::list<Bzip2BlockDecoder> taken;
    std::unique_lock lock(mutex_);
    if (idle_.empty()) idle_.emplace_back();
    taken.splice(taken.end(), idle_, idle_.begin());
    lock.unlock();
    const Bzip2Block block = taken.front().Decode(bits, buffer);
    lock.lock();
    idle_.splice(idle_.begin(), taken);
    return block;
  }

 private:
  std::mutex mutex_;
  std::list<Bzip2BlockDecoder> idle_;
};

// A block and all up to the next one, where a stream may end and another start. The first piece
// has no block.
struct Blockful final : ReadAhead::Piece {
  explicit Blockful(Decoders& decoders) : decoders(decoders) {}

  void Run() override {
    BitReader bits(packed, begin_bit);
    try {
      stream_checksum.reset();
      block = {};
      if (!first) {
        bits.Skip(kMagicBits);
        block = decoders.Decode(bits, buffer.get());
        if (bits.position() == end_bit && !last) return;
        stream_checksum = ReadStreamEnd(bits);
      }
      ReadStreamStarts(bits);
    } catch (const DecodeError&) {
      if (last && bits.position() + kMagicBits > end_bit) throw Truncated{};
      throw;
    }
  }

  uint32_t ReadStreamEnd(BitReader& bits) const {
    if (bits.Peek(kMagicBits) != kEndMagic) {
      if (bits.Peek(kMagicBits) == kBlockMagic) bits.Skip(kMagicBits);  // Too near the end to cut.
      throw DecodeError(kUndecodable);
    }
    bits.Skip(kMagicBits);
    const uint32_t checksum = bits.Take(32);
    bits.SkipToByte();
    if (bits.position() > end_bit) throw DecodeError(kUndecodable);
    return checksum;
  }

  // All but the last of these streams are empty.
  void ReadStreamStarts(BitReader& bits) const {
    while (!last || packed.find_first_not_of('\0', bits.position() / 8) != std::string::npos) {
      const uint32_t header = bits.Take(32);
      if (header < 0x425A6831 || header > 0x425A6839) throw DecodeError(kNoMember);  // "BZh1"
      if (bits.position() == end_bit && !last) return;
      if (ReadStreamEnd(bits) != 0) throw DecodeError(kWrongChecksum);
    }
  }

  void Join(const Blockful& next) {
    const size_t shared_byte = end_bit / 8;
    packed.replace(shared_byte, std::string::npos, next.packed);
    end_bit = shared_byte * 8 + next.end_bit;
    last = next.last;
  }

  Decoders& decoders;
  std::string packed;  // Padded for a BitReader.
  size_t begin_bit = 0;
  size_t end_bit = 0;
  bool first = false;
  bool last = false;

  std::unique_ptr<char[]> buffer = std::make_unique_for_overwrite<char[]>(kBzip2BufferBytes);
  Bzip2Block block;
  std::optional<uint32_t> stream_checksum;
};

class Bzip2Source final : public ByteSource {
 public:
  Bzip2Source(std::unique_ptr<Lookahead> input, std::string name, InputResources& resources)
      : input_(std::move(input)),
        name_(std::move(name)),
        read_ahead_(resources.read_ahead),
        lanes_(std::min<size_t>(resources.threads, resources.memory.spare() / kLaneBytes)),
        // Where threads outnumber the decoders that fit, fewer pieces keep them from making more.
        most_pieces_(lanes_ < resources.threads ? lanes_ : 2 * lanes_),
        share_(resources.memory.TakeSpare(lanes_ * kLaneBytes)) {}

  ~Bzip2Source() override {
    for (Blockful& piece : pieces_) read_ahead_.Withdraw(piece);
  }

  size_t Read(std::span<char> into) override {
    size_t done = 0;
    try {
      do {
        done += runs_.Read(into.subspan(done));
      } while (done < into.size() && NextBlock());
    } catch (const Truncated&) {
      ThrowTruncated(name_, "bzip2");
    } catch (const DecodeError& error) {
      ThrowDamaged(name_, "bzip2", error.what());
    }
    return done;
  }

 private:
  bool NextBlock() {
    used_.splice(used_.end(), current_);
    QueuePieces();
    if (pieces_.empty()) return false;
    FinishFirst();
    current_.splice(current_.end(), pieces_, pieces_.begin());
    QueuePieces();
    const Blockful& piece = current_.front();
    runs_ = piece.block.runs;
    checksum_ = std::rotl(checksum_, 1) ^ piece.block.checksum;
    if (piece.stream_checksum && *piece.stream_checksum != std::exchange(checksum_, 0)) {
      throw DecodeError(kWrongChecksum);
    }
    return true;
  }

  void FinishFirst() {
    Blockful& piece = pieces_.front();
    for (int joins = 0;; ++joins) {
      try {
        return read_ahead_.Finish(piece);
      } catch (const DecodeError&) {
        if (piece.last || joins == kMostJoins || piece.packed.size() > kLongestPieceBytes) throw;
      }
      if (pieces_.size() == 1) QueuePiece();
      const auto next = std::next(pieces_.begin());
      read_ahead_.Withdraw(*next);
      piece.Join(*next);
      used_.splice(used_.end(), pieces_, next);
      read_ahead_.Add(piece);
    }
  }

  void QueuePieces() {
    while (!ended_ && pieces_.size() < most_pieces_) QueuePiece();
  }

  void QueuePiece() {
    std::string_view bytes;
    std::optional<size_t> end_bit;
    for (size_t from = begin_bit_ + 1; !end_bit && !ended_; from = (bytes.size() - 7) * 8) {
      if (bytes.size() > kLongestPieceBytes) throw DecodeError("a block has no end");
      const size_t wanted = bytes.size() + kScanBytes;
      bytes = input_->Peek(wanted);
      end_bit = FindBlock(bytes, from);
      ended_ = !end_bit && bytes.size() < wanted;
    }
    if (used_.empty()) used_.emplace_back(decoders_);
    pieces_.splice(pieces_.end(), used_, used_.begin());
    Blockful& piece = pieces_.back();
    piece.first = !std::exchange(started_, true);
    piece.last = ended_;
    piece.begin_bit = begin_bit_;
    piece.end_bit = end_bit.value_or(bytes.size() * 8);
    bytes = bytes.substr(0, (piece.end_bit + 7) / 8);
    piece.packed.reserve(bytes.size() + BitReader::kPaddingBytes);
    piece.packed.assign(bytes).append(BitReader::kPaddingBytes, '\0');
    input_->Skip(piece.end_bit / 8);
    begin_bit_ = piece.end_bit % 8;
    read_ahead_.Add(piece);
  }

  std::unique_ptr<Lookahead> input_;
  std::string name_;
  ReadAhead& read_ahead_;
  size_t lanes_;
  size_t most_pieces_;
  std::optional<Allowance::Share> share_;
  Decoders decoders_;

  size_t begin_bit_ = 0;  // Where the next piece starts, within the next byte of the input.
  bool started_ = false;
  bool ended_ = false;

  std::list<Blockful> pieces_;
  std::list<Blockful> current_;  // The one that `runs_` reads.
  std::list<Blockful> used_;
  Bzip2Runs runs_;
  uint32_t checksum_ = 0;  // Of the stream's blocks so far.
};

}  // namespace

bool Bzip2SourceFits(const Allowance& memory) { return memory.spare() >= kLaneBytes; }

std::unique_ptr<ByteSource> MakeBzip2Source(std::unique_ptr<Lookahead> input, std::string name,
                                            InputResources& resources) {
  return std::make_unique<Bzip2Source>(std::move(input), std::move(name), resources);
}

}  // namespace ingot
