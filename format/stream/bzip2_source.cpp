// Parallel bzip2 decompression.
//
// A bzip2 block does not store its length, but it starts with a 48-bit magic number at an arbitrary
// bit offset. The input is therefore divided wherever that number appears. About once in 30 TB it
// appears by chance. The work item before it then fails to decode, and is merged with the next one.

#include <list>
#include <utility>

#include "base/error.h"
#include "base/mutex.h"
#include "base/units.h"
#include "format/stream/bzip2_block.h"
#include "format/stream/codec.h"
#include "format/stream/decompress.h"

namespace ingot::stream {
namespace {

constexpr uint64_t kBlockMagic = 0x314159265359;
constexpr uint64_t kEndMagic = 0x177245385090;
constexpr unsigned kMagicBits = 48;
// No valid block is larger than this, because each symbol has at most 20 bits.
constexpr size_t kMaxItemBytes = 2400 * kKiB;
constexpr size_t kScanBytes = 64 * kKiB;
constexpr int kMaxMerges = 64;

// Each decoder comes with two work items, whose input is sized for text that compresses poorly.
constexpr uint64_t kBytesPerDecoder =
    Bzip2BlockDecoder::kMemoryBytes + 2 * (kBzip2BufferBytes + 700 * kKiB);

// Returns the first bit offset from `from` on where kBlockMagic starts and eight bytes remain.
std::optional<size_t> FindBlock(std::string_view bytes, size_t from) {
  // For each of the next two bytes, a mask of the bit offsets at which the magic could start.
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

// Reuses decoders between blocks, because faulting in their tables is expensive. Thread-safe.
class DecoderPool {
 public:
  Bzip2Block Decode(BitReader& bits, char* buffer) {
    std::list<Bzip2BlockDecoder> taken;
    const MutexLock lock(mutex_);
    if (idle_.empty()) idle_.emplace_back();
    taken.splice(taken.end(), idle_, idle_.begin());
    Bzip2Block block;
    {
      const MutexUnlock unlock(mutex_);
      block = taken.front().Decode(bits, buffer);
    }
    idle_.splice(idle_.begin(), taken);
    return block;
  }

 private:
  Mutex mutex_;
  std::list<Bzip2BlockDecoder> idle_ GUARDED_BY(mutex_);
};

// One block and the bits up to the next block, which may include the end of a stream and the start
// of another. The first item of a file has only a stream header and no block.
struct BlockItem final : ReadAhead::WorkItem {
  explicit BlockItem(DecoderPool& decoders) : decoders(decoders) {}

  void Run() override {
    BitReader bits(compressed, begin_bit);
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
      if (last && bits.position() + kMagicBits > end_bit) throw TruncatedError();
      throw;
    }
  }

  uint32_t ReadStreamEnd(BitReader& bits) const {
    if (bits.Peek(kMagicBits) != kEndMagic) {
      // FindBlock does not report a magic number in the last few bytes of a truncated file.
      if (bits.Peek(kMagicBits) == kBlockMagic) bits.Skip(kMagicBits);
      throw DecodeError(kUndecodable);
    }
    bits.Skip(kMagicBits);
    const uint32_t checksum = bits.Read(32);
    bits.SkipToByte();
    if (bits.position() > end_bit) throw DecodeError(kUndecodable);
    return checksum;
  }

  // Reads stream headers up to the end of this item. All of these streams but the last are empty.
  void ReadStreamStarts(BitReader& bits) const {
    while (!last || compressed.find_first_not_of('\0', bits.position() / 8) != std::string::npos) {
      const uint32_t header = bits.Read(32);
      if (header < 0x425A6831 || header > 0x425A6839) throw DecodeError(kTrailingBytes);  // "BZh1"
      if (bits.position() == end_bit && !last) return;
      if (ReadStreamEnd(bits) != 0) throw DecodeError(kChecksumMismatch);
    }
  }

  void Merge(const BlockItem& next) {
    const size_t shared_byte = end_bit / 8;
    compressed.replace(shared_byte, std::string::npos, next.compressed);
    end_bit = shared_byte * 8 + next.end_bit;
    last = next.last;
  }

  DecoderPool& decoders;
  std::string compressed;  // Padded for a BitReader.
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
  Bzip2Source(std::unique_ptr<PeekableSource> input, std::string name, InputResources& resources)
      : input_(std::move(input)),
        name_(std::move(name)),
        read_ahead_(resources.read_ahead),
        decoder_count_(std::min<size_t>(
            resources.threads, resources.memory.read_ahead_available() / kBytesPerDecoder)),
        // If there are more threads than decoders fit, the number of items limits the decoders.
        max_items_(decoder_count_ < resources.threads ? decoder_count_ : 2 * decoder_count_),
        memory_(resources.memory.TryReserveReadAhead(decoder_count_ * kBytesPerDecoder)) {}

  ~Bzip2Source() override {
    for (BlockItem& item : items_) read_ahead_.Cancel(item);
  }

  size_t Read(std::span<char> into) override {
    size_t done = 0;
    try {
      do {
        done += runs_.Read(into.subspan(done));
      } while (done < into.size() && NextBlock());
    } catch (const TruncatedError&) {
      ThrowTruncated(name_, "bzip2");
    } catch (const DecodeError& error) {
      ThrowDamaged(name_, "bzip2", error.what());
    }
    return done;
  }

 private:
  bool NextBlock() {
    free_items_.splice(free_items_.end(), current_);
    QueueItems();
    if (items_.empty()) return false;
    AwaitFirstItem();
    current_.splice(current_.end(), items_, items_.begin());
    QueueItems();
    const BlockItem& item = current_.front();
    runs_ = item.block.runs;
    checksum_ = std::rotl(checksum_, 1) ^ item.block.checksum;
    if (item.stream_checksum && *item.stream_checksum != std::exchange(checksum_, 0)) {
      throw DecodeError(kChecksumMismatch);
    }
    return true;
  }

  void AwaitFirstItem() {
    BlockItem& item = items_.front();
    for (int merges = 0;; ++merges) {
      try {
        return read_ahead_.Await(item);
      } catch (const DecodeError&) {
        if (item.last || merges == kMaxMerges || item.compressed.size() > kMaxItemBytes) throw;
      }
      if (items_.size() == 1) QueueItem();
      const auto next = std::next(items_.begin());
      read_ahead_.Cancel(*next);
      item.Merge(*next);
      free_items_.splice(free_items_.end(), items_, next);
      read_ahead_.Add(item);
    }
  }

  void QueueItems() {
    while (!ended_ && items_.size() < max_items_) QueueItem();
  }

  void QueueItem() {
    std::string_view bytes;
    std::optional<size_t> end_bit;
    for (size_t from = begin_bit_ + 1; !end_bit && !ended_; from = (bytes.size() - 7) * 8) {
      if (bytes.size() > kMaxItemBytes) throw DecodeError("a block exceeds the maximum size");
      const size_t wanted = bytes.size() + kScanBytes;
      bytes = input_->Peek(wanted);
      end_bit = FindBlock(bytes, from);
      ended_ = !end_bit && bytes.size() < wanted;
    }
    if (free_items_.empty()) free_items_.emplace_back(decoders_);
    items_.splice(items_.end(), free_items_, free_items_.begin());
    BlockItem& item = items_.back();
    item.first = !std::exchange(started_, true);
    item.last = ended_;
    item.begin_bit = begin_bit_;
    item.end_bit = end_bit.value_or(bytes.size() * 8);
    bytes = bytes.substr(0, (item.end_bit + 7) / 8);
    item.compressed.reserve(bytes.size() + BitReader::kPaddingBytes);
    item.compressed.assign(bytes).append(BitReader::kPaddingBytes, '\0');
    input_->Skip(item.end_bit / 8);
    begin_bit_ = item.end_bit % 8;
    read_ahead_.Add(item);
  }

  std::unique_ptr<PeekableSource> input_;
  std::string name_;
  ReadAhead& read_ahead_;
  size_t decoder_count_;
  size_t max_items_;
  std::optional<MemoryReservation> memory_;
  DecoderPool decoders_;

  size_t begin_bit_ = 0;  // The bit at which the next item starts, within the next input byte.
  bool started_ = false;
  bool ended_ = false;

  std::list<BlockItem> items_;
  std::list<BlockItem> current_;  // The item that `runs_` reads.
  std::list<BlockItem> free_items_;
  Bzip2Runs runs_;
  uint32_t checksum_ = 0;  // The combined checksum of the current stream's blocks so far.
};

}  // namespace

bool Bzip2SourceFits(const InputMemory& memory) {
  return memory.read_ahead_available() >= kBytesPerDecoder;
}

std::unique_ptr<ByteSource> MakeBzip2Source(std::unique_ptr<PeekableSource> input, std::string name,
                                            InputResources& resources) {
  return std::make_unique<Bzip2Source>(std::move(input), std::move(name), resources);
}

}  // namespace ingot::stream
