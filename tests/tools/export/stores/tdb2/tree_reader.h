#pragma once

// Reads a B+ tree of a TDB2 database from its root, and checks its structure.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "base/file_system.h"

namespace ingot::tdb2 {

using Record = std::vector<uint64_t>;

class TreeReader {
 public:
  // `path` has no extension.
  TreeReader(const std::string& path, size_t fields, size_t key_fields)
      : fields_(fields),
        key_fields_(key_fields),
        record_pages_(ReadFile(LocalFileSystem(), path + ".dat")),
        branch_pages_(ReadFile(LocalFileSystem(), path + ".idn")) {
    const std::string state = ReadFile(LocalFileSystem(), path + ".bpt");
    EXPECT_EQ(Number(state, 8, 8) * kPage, branch_pages_.size());
    EXPECT_EQ(Number(state, 16, 8) * kPage, record_pages_.size());
    height_ = ReadBranchPage(Number(state, 0, 8), true);
    EXPECT_EQ(pages_read_ * kPage, record_pages_.size() + branch_pages_.size());
  }

  const std::vector<Record>& records() const { return records_; }
  // The number of levels of branch pages.
  int height() const { return height_; }

 private:
  static constexpr size_t kPage = 8192;

  static uint64_t Number(const std::string& file, size_t offset, size_t bytes) {
    uint64_t value = 0;
    for (size_t i = 0; i < bytes; ++i)
      value = value << 8 | static_cast<uint8_t>(file.at(offset + i));
    return value;
  }

  static Record Fields(const std::string& file, size_t offset, size_t count) {
    Record record(count);
    for (size_t i = 0; i < count; ++i) record[i] = Number(file, offset + 8 * i, 8);
    return record;
  }

  void ReadRecordPage(uint64_t page) {
    ++pages_read_;
    const uint64_t count = Number(record_pages_, page * kPage, 4);
    const uint64_t capacity = fields_ == 3 ? 341 : 255;
    EXPECT_TRUE(count <= capacity && (count >= capacity / 2 || record_pages_.size() == kPage));
    for (uint64_t i = 0; i < count; ++i) {
      records_.push_back(Fields(record_pages_, page * kPage + 8 + i * fields_ * 8, fields_));
    }
  }

  int ReadBranchPage(uint64_t page, bool is_root) {
    ++pages_read_;
    const size_t start = page * kPage;
    const uint64_t kind = Number(branch_pages_, start, 1);
    const uint64_t keys = Number(branch_pages_, start + 1, 3);
    const uint64_t capacity = fields_ == 3 ? 292 : 226;
    EXPECT_TRUE(kind == 6 || kind == 7);
    EXPECT_TRUE(keys < capacity && (is_root || keys + 1 >= capacity / 2));
    int height = 0;
    for (uint64_t i = 0; i <= keys; ++i) {
      const uint64_t child = Number(branch_pages_, start + (fields_ == 3 ? 6988 : 7204) + 4 * i, 4);
      if (kind == 7) ReadRecordPage(child);
      if (kind == 6) height = ReadBranchPage(child, false);
      if (i == keys) break;
      Record greatest = records_.back();
      greatest.resize(key_fields_);
      EXPECT_EQ(Fields(branch_pages_, start + 4 + i * key_fields_ * 8, key_fields_), greatest);
    }
    return height + 1;
  }

  size_t fields_;
  size_t key_fields_;
  std::string record_pages_;
  std::string branch_pages_;
  std::vector<Record> records_;
  uint64_t pages_read_ = 0;
  int height_ = 0;
};

}  // namespace ingot::tdb2
