#pragma once

// A table is a sequence of sorted items (strings or rows) in checksummed blocks, with a directory
// of the blocks' first keys (docs/format.md, "Tables"). Runs, the dictionary and the indexes are
// all tables. This header has the metadata that describes one.

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "base/file_system.h"

namespace ingot {

// The directory truncates a block's first key to this length.
inline constexpr size_t kMaxKeyBytes = 512;

// The location and checksum of a block or directory page within its file.
struct BlockRef {
  uint64_t offset = 0;
  uint64_t bytes = 0;
  uint64_t checksum = 0;

  bool operator==(const BlockRef&) const = default;
  static auto Fields(auto& self) { return std::tie(self.offset, self.bytes, self.checksum); }
};

// One file of a table. A part has at least one item.
struct Part {
  std::string path;
  uint64_t items = 0;
  std::string first_key;
  uint64_t depth = 0;  // The number of directory levels, at least one.
  BlockRef root;       // The root page, which ends the file.

  uint64_t bytes() const { return root.offset + root.bytes; }
  static auto Fields(auto& self) {
    return std::tie(self.path, self.items, self.first_key, self.depth, self.root);
  }
};

struct Table {
  std::vector<Part> parts;
  uint64_t block_bytes = 0;    // The stored size of all blocks, without the directories.
  uint64_t plain_bytes = 0;    // The total length of all strings, or zero for rows.
  uint64_t largest_block = 0;  // The decompressed size of the largest block, in bytes.

  uint64_t items() const;
  uint64_t bytes() const;
  std::vector<std::string> paths() const;
  // Requires: the items of `next` sort after those of this table.
  void Append(Table next);

  static auto Fields(auto& self) {
    return std::tie(self.parts, self.block_bytes, self.plain_bytes, self.largest_block);
  }
};

std::vector<std::string> PathsOf(const std::vector<Table>& tables);

// Creates a new, empty file each time it is called.
using NewFile = std::function<std::unique_ptr<File>()>;

// An entry of a directory page. It describes a block, or a page of the level below.
struct DirectoryEntry {
  std::string key;
  uint64_t items = 0;
  BlockRef ref;
};

std::string EncodeDirectoryPage(const std::vector<DirectoryEntry>& entries);
// Throws DecodeError.
void DecodeDirectoryPage(std::string_view page, std::vector<DirectoryEntry>& entries);

}  // namespace ingot
