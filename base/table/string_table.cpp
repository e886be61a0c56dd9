#include "base/table/string_table.h"

// This exposes the name of one experimental parameter, which the shared library also accepts.
#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>

#include <algorithm>
#include <new>

namespace ingot {
namespace {

// The flags in the first byte of a block.
constexpr char kCompressed = 1;
constexpr char kTagged = 2;

ZSTD_CCtx* NewCompressor(int level) {
  ZSTD_CCtx* const context = ZSTD_createCCtx();
  if (context == nullptr) throw std::bad_alloc();
  if (level < 0) {
    // Front coding leaves few repetitions. Most of the gain comes from Huffman coding, which the
    // fast levels would skip, and little from the time-consuming search for matches.
    ZSTD_CCtx_setParameter(context, ZSTD_c_literalCompressionMode, 1);
    ZSTD_CCtx_setParameter(context, ZSTD_c_minMatch, 7);
    ZSTD_CCtx_setParameter(context, ZSTD_c_hashLog, 11);
  }
  return context;
}

}  // namespace

void StringWriter::ZstdDeleter::operator()(ZSTD_CCtx* context) const { ZSTD_freeCCtx(context); }

StringWriter::StringWriter(NewFile new_file, StringCoding coding)
    : blocks_(std::move(new_file)),
      coding_(coding),
      block_(NormalCapacity(), false),
      numbers_(coding.block_bytes + 3 * kMaxVarintBytes, '\0') {}

void StringWriter::EndBlock() {
  if (items_ == 0) return;
  // The body is assembled around the suffixes, so that they are not copied again.
  char* const texts = block_.data() + kMaxHeaderBytes;
  char* const end = texts + text_bytes_ + numbers_.copy(texts + text_bytes_, numbers_bytes_);
  char size[kMaxVarintBytes];
  char* const body = std::copy_backward(size, PutVarint(size, text_bytes_), texts);
  body[-1] = coding_.tagged ? kTagged : 0;
  largest_block_ = std::max(largest_block_, static_cast<uint64_t>(end - body) + 1);
  blocks_.Add(first_key_, items_,
              coding_.zstd_level == 0 ? std::string_view(body - 1, end)
                                      : Compress(body[-1], std::string_view(body, end)));
  text_bytes_ = numbers_bytes_ = items_ = 0;
  if (block_.bytes() > NormalCapacity()) {
    block_.Resize(NormalCapacity());
    compressed_ = Pages();
  }
}

std::string_view StringWriter::Compress(char kind, std::string_view body) {
  if (!zstd_) zstd_.reset(NewCompressor(coding_.zstd_level));
  const size_t bound = ZSTD_compressBound(std::max(body.size(), NormalCapacity()));
  if (compressed_.bytes() < bound + 1) compressed_.Resize(bound + 1);
  *compressed_.data() = static_cast<char>(kind | kCompressed);
  // A high level would use many times the size of a very long string in memory.
  const int level =
      body.size() > NormalCapacity() ? std::min(coding_.zstd_level, 1) : coding_.zstd_level;
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_compressionLevel, level);
  const size_t size =
      ZSTD_compress2(zstd_.get(), compressed_.data() + 1, bound, body.data(), body.size());
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();  // Only an allocation can fail here.
  return {compressed_.data(), size + 1};
}

Table StringWriter::Finish() && {
  EndBlock();
  Table table = std::move(blocks_).Finish();
  table.plain_bytes = plain_bytes_;
  table.largest_block = largest_block_;
  return table;
}

void StringCursor::ZstdDeleter::operator()(ZSTD_DCtx* context) const { ZSTD_freeDCtx(context); }

void StringCursor::Seek(std::string_view key) {
  if (reader_->items() == 0) return;
  // The seek moves `blocks_`, which invalidates the open block.
  block_end_ = 0;
  blocks_.SeekKey(key);
  uint64_t low = blocks_.start();
  if (key.size() >= kMaxKeyBytes) {
    // Directory keys are truncated, so blocks that share this much of the key need a binary search.
    std::string upper_key(key.substr(0, kMaxKeyBytes));
    while (!upper_key.empty() && upper_key.back() == '\xff') upper_key.pop_back();
    uint64_t high = reader_->items();
    if (!upper_key.empty()) {
      upper_key.back() = static_cast<char>(static_cast<unsigned char>(upper_key.back()) + 1);
      blocks_.SeekKey(upper_key);
      high = blocks_.start() + blocks_.entry().items;
    }
    while (high - low > 1) {
      const uint64_t middle = low + (high - low) / 2;
      SeekOrdinal(middle);
      (text() < key ? low : high) = middle;
    }
  }
  for (SeekOrdinal(low); !AtEnd() && text() < key;) Next();
}

void StringCursor::SeekOrdinal(uint64_t ordinal) {
  if (ordinal < ordinal_ || ordinal >= block_end_) {
    FreeLargeBlock();
    blocks_.SeekOrdinal(ordinal);
    OpenBlock();
  }
  while (!AtEnd() && ordinal_ < ordinal) Next();
}

void StringCursor::FreeLargeBlock() {
  if (large_block_.empty() && !HasLargeText()) return;
  large_block_ = std::vector<char>();
  text_ = std::vector<char>();
  size_ = block_end_ = 0;
  ordinal_ = reader_->items();
  UpdateReservation();
}

void StringCursor::GrowAndExtend(std::string_view rest) {
  // If the account throws, the cursor is left at the end, without a string.
  const size_t size = std::exchange(size_, 0);
  const uint64_t block_end = std::exchange(block_end_, 0);
  std::vector<char> larger;
  if (numbers_.rest().empty() && size + BlockCursor::kPadding <= large_block_.size()) {
    // This is the last string of its block, so it is assembled in the block's own buffer.
    larger.swap(large_block_);
  } else {
    const size_t bytes = size + std::min<size_t>(size, 4096) + BlockCursor::kPadding;
    if (bytes > kLargeBlockBytes) UpdateReservation(bytes);
    larger.resize(bytes);
  }
  std::memmove(larger.data() + shared_, rest.data(), rest.size());
  std::copy_n(text_.begin(), shared_, larger.begin());
  text_ = std::move(larger);
  size_ = size;
  block_end_ = block_end;
  UpdateReservation();
}

void StringCursor::UpdateReservation(uint64_t more_bytes) {
  reservation_.Resize(large_block_.size() + (HasLargeText() ? text_.size() : 0) + more_bytes);
}

void StringCursor::NextBlock() {
  blocks_.Next();
  OpenBlock();
}

void StringCursor::OpenBlock() {
  block_end_ = 0;
  ordinal_ = reader_->items();
  if (blocks_.AtEnd()) return;
  try {
    numbers_ = ByteReader(ReadUncompressedBlock());
    const char kind = numbers_.Fixed<char>();
    ByteReader::Require((kind & ~kTagged) == 0);
    tagged_ = kind == kTagged;
    texts_ = ByteReader(numbers_.Text());
    ByteReader::Require(numbers_.Varint() == 0);
    const std::string_view first = texts_.Bytes(numbers_.Varint());
    tag_ = tagged_ ? numbers_.Varint() : 0;
    const size_t shared = shared_ = SharedPrefix(text(), first);
    if (HasLargeText()) {
      text_ = std::vector<char>();
      shared_ = 0;
    }
    Extend(first.substr(shared_));
    shared_ = shared;
  } catch (const DecodeError& error) {
    blocks_.ThrowDamaged(error.what());
  }
  ordinal_ = blocks_.start();
  block_end_ = ordinal_ + blocks_.entry().items;
}

std::string_view StringCursor::ReadUncompressedBlock() {
  large_block_ = std::vector<char>();
  UpdateReservation();
  cached_ = std::static_pointer_cast<const std::string>(blocks_.FindCached());
  if (cached_) return {cached_->data(), cached_->size() - BlockCursor::kPadding};
  const uint64_t stored_bytes = blocks_.entry().ref.bytes;
  const bool stored_large = stored_bytes > kLargeBlockBytes;
  // Read reports a size beyond this bound as damage.
  if (stored_large) UpdateReservation(std::min(stored_bytes, 2 * reader_->table().largest_block));
  std::string_view block = blocks_.Read();
  if (stored_large) large_block_ = blocks_.TakeBuffer();
  if ((block[0] & kCompressed) != 0) block = Decompress(block);
  UpdateReservation();
  if (const size_t bytes = block.size() + BlockCursor::kPadding; blocks_.CanCache(bytes)) {
    blocks_.AddToCache(std::make_shared<const std::string>(block.data(), bytes), bytes);
  }
  return block;
}

std::string_view StringCursor::Decompress(std::string_view block) {
  if (!zstd_) zstd_.reset(ZSTD_createDCtx());
  if (!zstd_) throw std::bad_alloc();
  const std::string_view bytes = block.substr(1);
  const uint64_t size = ZSTD_getFrameContentSize(bytes.data(), bytes.size());
  ByteReader::Require(size <= reader_->table().largest_block);
  const bool is_large = size > kLargeBlockBytes;
  std::vector<char> large;
  std::vector<char>& into = is_large ? large : decompressed_;
  if (into.size() <= size + BlockCursor::kPadding) {
    if (is_large) UpdateReservation(size);
    into = std::vector<char>(size + BlockCursor::kPadding + 1024);
  }
  ByteReader::Require(
      ZSTD_decompressDCtx(zstd_.get(), &into[1], size, bytes.data(), bytes.size()) == size);
  into[0] = static_cast<char>(block[0] & ~kCompressed);
  const std::string_view plain(into.data(), size + 1);
  large_block_ = std::move(large);  // Frees the compressed block, if that was large.
  return plain;
}

}  // namespace ingot
