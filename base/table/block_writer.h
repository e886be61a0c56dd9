#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/table/table.h"

namespace ingot {

// Writes blocks, and the directory over them, as a table of one part. Not thread-safe.
class BlockWriter {
 public:
  // What one of these holds in memory, apart from the block in hand.
  static constexpr size_t kMemoryBytes = size_t{384} << 10;

  // The file is made with the first block.
  explicit BlockWriter(NewFile new_file) : new_file_(std::move(new_file)) {}

  // Requires: `first_key` is not below the key before it, and `items` is above zero.
  void Add(std::string_view first_key, uint64_t items, std::string_view block);

  // Closes the file but does not sync it: its owner decides when it must be durable.
  [[nodiscard]] Table Finish() &&;

 private:
  BlockRef Write(std::string_view bytes);
  void Enter(size_t level, DirectoryEntry entry);
  // Writes the open page of `level`, and returns the entry for it.
  DirectoryEntry WritePage(size_t level);

  NewFile new_file_;
  std::unique_ptr<File> file_;
  std::string buffer_;
  uint64_t offset_ = 0;
  std::vector<std::vector<DirectoryEntry>> open_pages_;  // Lowest level first.
  Table table_;
};

}  // namespace ingot
