#pragma once

// Read access to a published image (docs/format.md).

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/table/block_cursor.h"
#include "base/table/row_table.h"
#include "base/table/string_table.h"
#include "format/image/index_order.h"
#include "format/image/manifest.h"

namespace ingot {

// An open image. It keeps its files open, so its view does not change if the image is replaced. If
// that would leave the process too few descriptors, it opens a file for each read instead, and
// throws Error if the file is gone. Immutable, so threads can share it. Each thread needs its own
// cursors: a Dictionary, or a RowCursor on an index.
class Image {
 public:
  // Reads only the manifest. Throws Error if `path` is not an image, and DamageError if it is
  // damaged. Callers that read at random, such as queries, should pass a `cache`.
  static Image Open(FileSystem& files, const std::string& path,
                    const std::shared_ptr<BlockCache>& cache = nullptr);

  // Whether `path` is a directory that contains a manifest or its copy, even a damaged one.
  static bool ExistsAt(FileSystem& files, const std::string& path);

  const std::string& path() const { return path_; }
  const Manifest& manifest() const { return manifest_; }

  // Null if the image has no such table or index.
  const TableReader* Find(std::string_view table) const;
  const TableReader& dictionary() const { return *Find(kDictionaryTable); }
  const TableReader& counts() const { return *Find(kCountsTable); }

 private:
  struct OpenTable {
    OpenTable(FileSystem& files, Table located) : table(std::move(located)), reader(files, table) {}

    Table table;
    TableReader reader;
  };

  Image(FileSystem& files, std::string path, Manifest manifest,
        const std::shared_ptr<BlockCache>& cache);

  std::string path_;
  Manifest manifest_;
  std::map<std::string, std::unique_ptr<OpenTable>, std::less<>> tables_;
};

// Returns `table` with `directory` prepended to the paths of its parts.
Table LocateTable(Table table, const std::string& directory);

// Describes the largest term of an image, for the error message of Job::RequireMemory.
inline std::string DescribeLargestTerm(const std::string& path) {
  return path + ": its largest term";
}

// Maps between the terms and the ids of an image. A lookup reads one or two blocks. Ascending ids
// are much faster than random ones, since each block is then decompressed only once. Lookups throw
// DamageError. Not thread-safe.
class Dictionary {
 public:
  // If `account` is set, large terms are charged to it, and a lookup throws if it is exhausted.
  explicit Dictionary(const Image& image, MemoryAccount* account = nullptr)
      : image_(&image), cursor_(image.dictionary(), StringCursor::kReadAhead, account) {}

  std::optional<Id> Find(std::string_view term);
  // Returns the id of the first term that is not less than `text`, or the last id plus one.
  Id LowerBound(std::string_view text);
  // The result is valid until the next call.
  std::string_view Term(Id id);

 private:
  const Image* image_;
  StringCursor cursor_;
};

}  // namespace ingot
