#pragma once

// A table is sorted items, strings or rows, in checksummed blocks under a directory of first keys
// (docs/format.md, "Tables"). Runs, the dictionary and the indexes are all tables.

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "base/file_system.h"

namespace ingot {

// A directory keeps this much of a block's first key.
inline constexpr size_t kMaxKeyBytes = 512;

struct BlockRef {
  uint64_t offset = 0;
  uint64_t bytes = 0;
  uint64_t checksum = 0;

  bool operator==(const BlockRef&) const = default;
  static auto Fields(auto& self) { return std::tie(self.offset, self.bytes, self.checksum); }
};

// One file of a table. Never empty.
struct Part {
  std::string path;
  uint64_t items = 0;
  std::string first_key;
  uint64_t depth = 0;  // Levels of directory pages, at least one.
  BlockRef root;       // The last bytes of the file.

  uint64_t bytes() const { return root.offset + root.bytes; }
  static auto Fields(auto& self) {
    return std::tie(self.path, self.items, self.first_key, self.depth, self.root);
  }
};

struct Table {
  std::vector<Part> parts;
  uint64_t block_bytes = 0;    // Without the directories.
  uint64_t plain_bytes = 0;    // Of all strings, written out. Zero for rows.
  uint64_t largest_block = 0;  // In bytes, decompressed.

  uint64_t items() const;
  uint64_t bytes() const;
  std::vector<std::string> paths() const;
  // Requires: the items of `next` follow these.
  void Append(Table next);

  static auto Fields(auto& self) {
    return std::tie(self.parts, self.block_bytes, self.plain_bytes, self.largest_block);
  }
};

std::vector<std::string> PathsOf(const std::vector<Table>& tables);

// Makes a new, empty file whenever it is called.
using NewFile = std::function<std::unique_ptr<File>()>;

// What a directory page says of one block, or of one page below it.
struct DirectoryEntry {
  std::string key;
  uint64_t items = 0;
  BlockRef ref;
};

std::string EncodeDirectoryPage(const std::vector<DirectoryEntry>& entries);
// Throws DecodeError.
void DecodeDirectoryPage(std::string_view page, std::vector<DirectoryEntry>& entries);

}  // namespace ingot
