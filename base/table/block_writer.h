#pragma once

// Writes the blocks and the directory of a table. RowWriter and StringWriter encode the blocks.

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/table/table.h"

namespace ingot {

// Writes a table of one part. Not thread-safe.
class BlockWriter {
 public:
  // The memory that a writer uses, not counting the block being added.
  static constexpr size_t kMemoryBytes = size_t{384} << 10;

  // The file is created when the first block is added, so an empty table has no file.
  explicit BlockWriter(NewFile new_file) : new_file_(std::move(new_file)) {}

  // Requires: `first_key` is not below the previous key, and `items` is positive.
  void Add(std::string_view first_key, uint64_t items, std::string_view block);

  // Closes the file but does not sync it: its owner decides when it must be durable.
  [[nodiscard]] Table Finish() &&;

 private:
  BlockRef Write(std::string_view bytes);
  void AddDirectoryEntry(size_t level, DirectoryEntry entry);
  // Writes the open directory page of `level`, and returns its entry for the level above.
  DirectoryEntry WritePage(size_t level);

  NewFile new_file_;
  std::unique_ptr<File> file_;
  std::string buffer_;
  uint64_t offset_ = 0;
  std::vector<std::vector<DirectoryEntry>> open_pages_;  // The lowest level comes first.
  Table table_;
};

}  // namespace ingot
