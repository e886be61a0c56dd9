#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/table/table.h"

namespace ingot {

class BlockCache;

// A table and the way to its files. Immutable, so any number of threads and cursors share one.
class TableReader {
 public:
  // Opens a file anew for each read, so a merge of any width needs one descriptor.
  // Requires: `table` outlives this.
  TableReader(FileSystem& files, const Table& table);

  // Opens all files now, so this keeps its view if they are replaced or removed.
  void HoldOpen();
  // Like HoldOpen, but closes each file again after checking its size. For when the process has too
  // few descriptors: reading a file that has been removed since then throws Error.
  void CheckWithoutHolding();
  // Cursors then look there first. Requires: none exists yet.
  void UseCache(std::shared_ptr<BlockCache> cache);

  const Table& table() const { return *table_; }
  uint64_t items() const { return starts_.back(); }
  // The number of items before a part.
  uint64_t start(size_t part) const { return starts_[part]; }
  size_t PartOf(uint64_t ordinal) const;

  // Fills `into`, or throws DamageError.
  void Read(size_t part, uint64_t offset, std::span<char> into) const;

  // May be null.
  BlockCache* cache() const { return cache_.get(); }
  // For a part's blocks. The next number is for its directory pages.
  uint64_t NumberInCache(size_t part) const { return first_in_cache_ + 2 * part; }

 private:
  std::unique_ptr<File> OpenPart(size_t part) const;
  std::unique_ptr<File> OpenAndCheckSize(size_t part) const;

  FileSystem* files_;
  const Table* table_;
  std::vector<uint64_t> starts_;
  std::vector<std::shared_ptr<File>> held_;
  bool checked_ = false;  // By CheckWithoutHolding.
  std::shared_ptr<BlockCache> cache_;
  uint64_t first_in_cache_ = 0;
};

// Walks the blocks of a table. Everything read is checked; a fault throws DamageError. It keeps
// the directory pages above it, so a seek to a nearby block is cheap. Not thread-safe.
class BlockCursor {
 public:
  // This many bytes after a block may be read, though they mean nothing.
  static constexpr size_t kPadding = 32;

  // Stands nowhere until a seek. Reads up to `read_ahead` bytes at once when it moves steadily on.
  BlockCursor(const TableReader& reader, size_t read_ahead)
      : reader_(&reader), read_ahead_(read_ahead) {}

  // To the last block whose key in the directory is below `key`, or else the first.
  void SeekKey(std::string_view key);
  // To the block that holds an item, or to the end if there is no such item.
  void SeekOrdinal(uint64_t ordinal);
  void Next() { SeekOrdinal(start() + entry().items); }
  bool AtEnd() const { return at_end_; }

  // These require !AtEnd().
  const DirectoryEntry& entry() const { return levels_.back().page->entries[levels_.back().index]; }
  uint64_t start() const { return levels_.back().page->starts[levels_.back().index]; }
  // Valid until the cursor moves.
  std::string_view Read();
  // Hands over the buffer that holds the result of the last Read, which stays valid with it.
  std::vector<char> TakeBuffer() {
    buffer_bytes_ = 0;
    return std::exchange(buffer_, {});
  }
  // What a cursor made of this block, if the table's cache still has it. All cursors on one table
  // must keep the same type.
  std::shared_ptr<const void> Recall() const;
  bool WouldKeep(uint64_t bytes) const;
  // Requires: WouldKeep(bytes).
  void Keep(std::shared_ptr<const void> decoded, uint64_t bytes) const;
  [[noreturn]] void ThrowDamaged(std::string_view cause) const;

 private:
  struct Page {
    std::vector<DirectoryEntry> entries;
    std::vector<uint64_t> starts;
  };
  struct Level {
    BlockRef ref;  // Of `page`.
    std::shared_ptr<const Page> page;
    size_t index = 0;
  };

  // Walks down the directory of `part`, to the entry of each page that `choose(page)` names.
  template <class Choose>
  void Descend(size_t part, Choose choose);
  std::shared_ptr<const Page> FindPage(const BlockRef& ref, uint64_t start, uint64_t items);
  Page ReadPage(const BlockRef& ref, uint64_t start, uint64_t items);
  const Part& part() const { return reader_->table().parts[part_]; }

  const TableReader* reader_;
  size_t read_ahead_;
  bool at_end_ = true;
  size_t part_ = 0;
  std::vector<Level> levels_;  // From the root down.

  std::vector<char> buffer_;
  uint64_t buffer_offset_ = 0;
  size_t buffer_bytes_ = 0;
  std::string page_;
};

}  // namespace ingot
