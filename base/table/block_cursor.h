#pragma once

// Reads the blocks of a table through its directory, and verifies their checksums. RowCursor and
// StringCursor decode the blocks.

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/table/table.h"

namespace ingot {

class BlockCache;

// Gives access to the files of a table. Once it is set up, any number of threads may share it.
class TableReader {
 public:
  // By default each read opens its file again, so a merge of any fan-in needs only one descriptor.
  // Requires: `table` outlives this.
  TableReader(FileSystem& files, const Table& table);

  // Opens all files now, so that they stay readable if they are replaced or removed.
  void KeepPartsOpen();
  // Checks the size of each file without keeping it open, for a process that has too few
  // descriptors for KeepPartsOpen. Reading a file that was removed after this call throws Error.
  void CheckPartSizes();
  // Makes cursors look in `cache` before they read. Requires: no cursor exists yet.
  void UseCache(std::shared_ptr<BlockCache> cache);

  const Table& table() const { return *table_; }
  uint64_t items() const { return starts_.back(); }
  // Returns the ordinal of the first item of `part`.
  uint64_t start(size_t part) const { return starts_[part]; }
  size_t PartOf(uint64_t ordinal) const;

  // Fills `into`, or throws DamageError.
  void Read(size_t part, uint64_t offset, std::span<char> into) const;

  // Returns null if the table has no cache.
  BlockCache* cache() const { return cache_.get(); }
  // Returns the cache's file id for the blocks of `part`. Its directory pages use the next id.
  uint64_t CacheFileId(size_t part) const { return first_cache_file_id_ + 2 * part; }

 private:
  std::unique_ptr<File> OpenPart(size_t part) const;
  std::unique_ptr<File> OpenAndCheckSize(size_t part) const;

  FileSystem* files_;
  const Table* table_;
  std::vector<uint64_t> starts_;
  std::vector<std::shared_ptr<File>> open_parts_;
  bool sizes_checked_ = false;  // Set by CheckPartSizes.
  std::shared_ptr<BlockCache> cache_;
  uint64_t first_cache_file_id_ = 0;
};

// Iterates over the blocks of a table, and throws DamageError for damaged bytes. It retains the
// directory pages that lead to the current block, so a nearby seek is cheap. Not thread-safe.
class BlockCursor {
 public:
  // This many bytes after the end of a block are readable. Their values are unspecified.
  static constexpr size_t kPadding = 32;

  // The cursor is at the end until the first seek. Sequential reads fetch up to `read_ahead` bytes.
  BlockCursor(const TableReader& reader, size_t read_ahead)
      : reader_(&reader), read_ahead_(read_ahead) {}

  // Moves to the last block whose directory key is below `key`, or to the first if there is none.
  void SeekKey(std::string_view key);
  // Moves to the block that contains the item, or to the end if there is no such item.
  void SeekOrdinal(uint64_t ordinal);
  void Next() { SeekOrdinal(start() + entry().items); }
  bool AtEnd() const { return at_end_; }

  // The following functions describe the current block. Requires: !AtEnd().
  const DirectoryEntry& entry() const { return levels_.back().page->entries[levels_.back().index]; }
  uint64_t start() const { return levels_.back().page->starts[levels_.back().index]; }
  // Returns the block's bytes, which are valid until the cursor moves.
  std::string_view Read();
  // Transfers the buffer that backs the result of the last Read to the caller.
  std::vector<char> TakeBuffer() {
    buffer_bytes_ = 0;
    return std::exchange(buffer_, {});
  }
  // Returns the decoded block from the table's cache, or null. All cursors on one table must cache
  // the same type.
  std::shared_ptr<const void> FindCached() const;
  bool CanCache(uint64_t bytes) const;
  // Requires: CanCache(bytes).
  void AddToCache(std::shared_ptr<const void> decoded, uint64_t bytes) const;
  [[noreturn]] void ThrowDamaged(std::string_view cause) const;

 private:
  struct Page {
    std::vector<DirectoryEntry> entries;
    std::vector<uint64_t> starts;
  };
  struct Level {
    BlockRef ref;  // The location of `page`.
    std::shared_ptr<const Page> page;
    size_t index = 0;
  };

  // Descends the directory of `part`. In each page, `choose(page)` returns the entry to follow.
  template <class Choose>
  void Descend(size_t part, Choose choose);
  std::shared_ptr<const Page> FindPage(const BlockRef& ref, uint64_t start, uint64_t items);
  Page ReadPage(const BlockRef& ref, uint64_t start, uint64_t items);
  const Part& part() const { return reader_->table().parts[part_]; }

  const TableReader* reader_;
  size_t read_ahead_;
  bool at_end_ = true;
  size_t part_ = 0;
  std::vector<Level> levels_;  // The root comes first.

  std::vector<char> buffer_;
  uint64_t buffer_offset_ = 0;
  size_t buffer_bytes_ = 0;
  std::string page_;
};

}  // namespace ingot
