#pragma once

// Writes and reads tables of sorted strings, which are front-coded in blocks (docs/format.md,
// "String blocks"). In a run, strings may repeat, and each may carry an integer tag.

#include <memory>
#include <string>
#include <string_view>

#include "base/bytes.h"
#include "base/memory_account.h"
#include "base/pages.h"
#include "base/table/block_cursor.h"
#include "base/table/block_writer.h"

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

namespace ingot {

struct StringCoding {
  size_t block_bytes = size_t{16} << 10;  // A block ends when it reaches this size.
  int zstd_level = 0;                     // Zero disables compression.
  bool tagged = false;
};

// Not thread-safe.
class StringWriter {
 public:
  StringWriter(NewFile new_file, StringCoding coding);

  // Requires: `text` is not below the previous string, and their common prefix is exactly `shared`
  // bytes long.
  void Add(std::string_view text, size_t shared, uint64_t tag = 0) {
    if (items_ == 0) {
      first_key_ = text.substr(0, kMaxKeyBytes);
      shared = 0;
    }
    const size_t rest = text.size() - shared;
    if (rest > coding_.block_bytes) [[unlikely]]
      GrowBlock(rest);
    char* numbers = PutVarint(PutVarint(&numbers_[numbers_bytes_], shared), rest);
    if (coding_.tagged) numbers = PutVarint(numbers, tag);
    numbers_bytes_ = static_cast<size_t>(numbers - numbers_.data());
    text.copy(block_.data() + kMaxHeaderBytes + text_bytes_, rest, shared);
    text_bytes_ += rest;
    plain_bytes_ += text.size();
    ++items_;
    if (text_bytes_ + numbers_bytes_ >= coding_.block_bytes) EndBlock();
  }

  // Makes the next string start a new block.
  void EndBlock();
  [[nodiscard]] Table Finish() &&;

 private:
  static constexpr size_t kMaxHeaderBytes = 16;
  struct ZstdDeleter {
    void operator()(ZSTD_CCtx_s* context) const;
  };

  size_t NormalCapacity() const {
    return kMaxHeaderBytes + 2 * coding_.block_bytes + 3 * kMaxVarintBytes;
  }
  void GrowBlock(size_t bytes) { block_.Resize(NormalCapacity() + bytes); }
  std::string_view Compress(char kind, std::string_view body);

  BlockWriter blocks_;
  StringCoding coding_;
  std::unique_ptr<ZSTD_CCtx_s, ZstdDeleter> zstd_;
  Pages block_;
  Pages compressed_;
  std::string numbers_;
  std::string first_key_;
  size_t text_bytes_ = 0;
  size_t numbers_bytes_ = 0;
  uint64_t items_ = 0;
  uint64_t plain_bytes_ = 0;
  uint64_t largest_block_ = 0;
};

// A StringWriter for runs that computes the shared prefixes itself. Not thread-safe.
class StringRunWriter {
 public:
  explicit StringRunWriter(NewFile new_file) : writer_(std::move(new_file), {}) {}

  // Requires: `text` is not below the previous string.
  void Add(std::string_view text) {
    writer_.Add(text, SharedPrefix(previous_, text));
    // A longer string ends its block, and the first string of a block shares no prefix.
    previous_ = text.substr(0, StringCoding().block_bytes);
  }
  [[nodiscard]] Table Finish() && { return std::move(writer_).Finish(); }

 private:
  StringWriter writer_;
  std::string previous_;
};

// A block above this size is called large. It ends with a string that is longer than the
// block_bytes of any StringCoding.
inline constexpr size_t kLargeBlockBytes = size_t{160} << 10;

// Iterates over the strings of a table. The cursor is at the end until the first seek. Throws
// DamageError. Not thread-safe.
//
// The cursor has one copy of a large block, and frees it when it leaves the block. While it opens
// a block, it also has the compressed block and, if called from Next, the previous string.
class StringCursor {
 public:
  static constexpr size_t kReadAhead = size_t{64} << 10;

  // Returns the peak memory of a cursor on `table`, not counting the read-ahead.
  static uint64_t PeakBytes(const Table& table) { return 3 * table.largest_block; }

  // Memory for large blocks is reserved in `account`, unless that is null. Moving the cursor may
  // then throw what MemoryAccount::Reserve throws.
  explicit StringCursor(const TableReader& reader, size_t read_ahead = kReadAhead,
                        MemoryAccount* account = nullptr)
      : reader_(&reader),
        blocks_(reader, read_ahead),
        ordinal_(reader.items()),
        reservation_(account) {}

  // Moves to the first string that is not below `key`.
  void Seek(std::string_view key);
  // This is cheap for a later string of the current block.
  void SeekOrdinal(uint64_t ordinal);
  // Requires: !AtEnd().
  void Next() {
    if (++ordinal_ < block_end_) [[likely]] {
      Decode();
    } else {
      NextBlock();
    }
  }

  bool AtEnd() const { return ordinal_ >= block_end_; }
  // Returns the number of strings before the cursor.
  uint64_t ordinal() const { return ordinal_; }
  // The result is valid until the cursor moves. The 16 bytes after it are readable.
  std::string_view text() const { return {text_.data(), size_}; }
  uint64_t tag() const { return tag_; }
  // After Next, returns the length of the prefix shared with the previous string.
  size_t shared() const { return shared_; }

 private:
  struct ZstdDeleter {
    void operator()(ZSTD_DCtx_s* context) const;
  };

  void Decode() {
    try {
      shared_ = numbers_.Varint();
      const std::string_view rest = texts_.Bytes(numbers_.Varint());
      if (tagged_) tag_ = numbers_.Varint();
      ByteReader::Require(shared_ <= size_);
      Extend(rest);
    } catch (const DecodeError& error) {
      blocks_.ThrowDamaged(error.what());
    }
  }

  void Extend(std::string_view rest) {
    size_ = shared_ + rest.size();
    if (size_ + BlockCursor::kPadding > text_.size()) [[unlikely]]
      return GrowAndExtend(rest);
    // Most suffixes are short, and a fixed-size copy takes two instructions and no branch.
    if (rest.size() <= BlockCursor::kPadding) {
      std::memcpy(&text_[shared_], rest.data(), BlockCursor::kPadding);
    } else {
      std::memcpy(&text_[shared_], rest.data(), rest.size());
    }
  }

  void GrowAndExtend(std::string_view rest);
  // If the current block is large, frees it and moves to the end.
  void FreeLargeBlock();
  bool HasLargeText() const { return text_.size() > kLargeBlockBytes; }
  // Resizes the reservation to cover the current large buffers plus `more_bytes`.
  void UpdateReservation(uint64_t more_bytes = 0);
  void NextBlock();
  // Opens the current block of `blocks_`, and moves to its first string.
  void OpenBlock();
  // Returns the current block of `blocks_`, decompressed.
  std::string_view ReadUncompressedBlock();
  // Returns the uncompressed equivalent of `block`, including its first byte.
  std::string_view Decompress(std::string_view block);

  const TableReader* reader_;
  BlockCursor blocks_;
  std::unique_ptr<ZSTD_DCtx_s, ZstdDeleter> zstd_;
  std::vector<char> decompressed_;
  std::vector<char> large_block_;  // The open block, if it is large and has not become `text_`.
  std::shared_ptr<const std::string> cached_;  // The open block with padding, if it was cached.
  ByteReader numbers_;
  ByteReader texts_;
  bool tagged_ = false;
  uint64_t ordinal_;
  uint64_t block_end_ = 0;
  std::vector<char> text_;
  size_t size_ = 0;
  size_t shared_ = 0;
  uint64_t tag_ = 0;
  MemoryReservation reservation_;
};

}  // namespace ingot
