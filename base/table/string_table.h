#pragma once

// Tables of strings, front-coded in blocks (docs/format.md, "String blocks"). In a run, each string
// may carry a number, its tag, and may repeat.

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
  size_t block_bytes = size_t{16} << 10;  // A block ends once it holds this much.
  int zstd_level = 0;                     // Zero for no compression.
  bool tagged = false;
};

// Not thread-safe.
class StringWriter {
 public:
  StringWriter(NewFile new_file, StringCoding coding);

  // Requires: `text` is not below the string before it, and shares `shared` bytes with it, no more.
  void Add(std::string_view text, size_t shared, uint64_t tag = 0) {
    if (items_ == 0) {
      first_key_ = text.substr(0, kMaxKeyBytes);
      shared = 0;
    }
    const size_t rest = text.size() - shared;
    if (rest > coding_.block_bytes) [[unlikely]]
      MakeRoom(rest);
    char* numbers = PutVarint(PutVarint(&numbers_[numbers_bytes_], shared), rest);
    if (coding_.tagged) numbers = PutVarint(numbers, tag);
    numbers_bytes_ = static_cast<size_t>(numbers - numbers_.data());
    text.copy(block_.data() + kHeaderRoom + text_bytes_, rest, shared);
    text_bytes_ += rest;
    plain_bytes_ += text.size();
    ++items_;
    if (text_bytes_ + numbers_bytes_ >= coding_.block_bytes) EndBlock();
  }

  // The next string starts a block.
  void EndBlock();
  [[nodiscard]] Table Finish() &&;

 private:
  static constexpr size_t kHeaderRoom = 16;
  struct Free {
    void operator()(ZSTD_CCtx_s* context) const;
  };

  size_t UsualRoom() const { return kHeaderRoom + 2 * coding_.block_bytes + 3 * kMaxVarintBytes; }
  void MakeRoom(size_t bytes) { block_.Resize(UsualRoom() + bytes); }
  std::string_view Compress(char kind, std::string_view body);

  BlockWriter blocks_;
  StringCoding coding_;
  std::unique_ptr<ZSTD_CCtx_s, Free> zstd_;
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

// A block above this size is large: it ends with a string that is longer than any StringCoding's
// block_bytes.
inline constexpr size_t kLargeBlockBytes = size_t{160} << 10;

// Walks the strings of a table. Stands at the end until a seek. Throws DamageError.
//
// It holds a large block only once, and only while it stands in it. While it opens one, it also
// holds the compressed block, and after Next the string before. Not thread-safe.
class StringCursor {
 public:
  static constexpr size_t kReadAhead = size_t{64} << 10;

  // The most that a cursor on `table` holds at any moment, apart from the read-ahead.
  static uint64_t PeakBytes(const Table& table) { return 3 * table.largest_block; }

  // Large blocks are charged to `meter`, if there is one. A move then throws what that throws.
  explicit StringCursor(const TableReader& reader, size_t read_ahead = kReadAhead,
                        MemoryAccount* meter = nullptr)
      : reader_(&reader), blocks_(reader, read_ahead), ordinal_(reader.items()), charge_(meter) {}

  // To the first string that is not below `key`.
  void Seek(std::string_view key);
  // Cheap for a later string of the same block.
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
  // The number of strings before this one, or of all strings at the end.
  uint64_t ordinal() const { return ordinal_; }
  // Valid until the cursor moves. The 16 bytes after it may be read.
  std::string_view text() const { return {text_.data(), size_}; }
  uint64_t tag() const { return tag_; }
  // After Next: the length of the prefix shared with the string before.
  size_t shared() const { return shared_; }

 private:
  struct Free {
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
    // Most are short, and a copy of fixed size takes two instructions and no branch.
    if (rest.size() <= BlockCursor::kPadding) {
      std::memcpy(&text_[shared_], rest.data(), BlockCursor::kPadding);
    } else {
      std::memcpy(&text_[shared_], rest.data(), rest.size());
    }
  }

  void GrowAndExtend(std::string_view rest);
  // If the cursor holds a large block, frees it and moves to the end.
  void FreeLargeBlock();
  bool HasLargeText() const { return text_.size() > kLargeBlockBytes; }
  // Sets the charge to the large buffers that are held, and `more_bytes`.
  void Charge(uint64_t more_bytes = 0);
  void NextBlock();
  // Opens the block that `blocks_` stands on, at its first string.
  void OpenBlock();
  // The block that `blocks_` stands on, without compression.
  std::string_view PlainBlock();
  // The block that says the same without compression.
  std::string_view Decompress(std::string_view block);

  const TableReader* reader_;
  BlockCursor blocks_;
  std::unique_ptr<ZSTD_DCtx_s, Free> zstd_;
  std::vector<char> decompressed_;
  std::vector<char> large_block_;  // The open block, if it is large and `text_` has not taken it.
  std::shared_ptr<const std::string> cached_;  // The open block and padding, if from the cache.
  ByteReader numbers_;
  ByteReader texts_;
  bool tagged_ = false;
  uint64_t ordinal_;
  uint64_t block_end_ = 0;
  std::vector<char> text_;
  size_t size_ = 0;
  size_t shared_ = 0;
  uint64_t tag_ = 0;
  MemoryReservation charge_;
};

}  // namespace ingot
