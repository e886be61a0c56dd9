#pragma once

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

// A finished image, open for reading. It holds its files open, so it keeps its view if the image is
// replaced. If that would leave the process too few descriptors, it opens a file for each read
// instead, and throws Error if the file is gone. Immutable, so threads share it, each with cursors
// of its own: a Dictionary, or a RowCursor on an index.
class Image {
 public:
  // Reads only the manifest. Throws Error if `path` is no image, and DamageError. Whoever
  // reads at random, as queries do, should bring a `cache`.
  static Image Open(FileSystem& files, const std::string& path,
                    const std::shared_ptr<BlockCache>& cache = nullptr);

  // Whether `path` is a directory with a manifest, or with the copy of one, whole or not.
  static bool IsAt(FileSystem& files, const std::string& path);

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

// `table` with the paths of its parts inside `directory`.
Table LocateTable(Table table, const std::string& directory);

// What a refusal calls the largest term of the image at `path`, for Job::RequireMemory.
inline std::string LargestTermOf(const std::string& path) { return path + ": its largest term"; }

// Looks terms up in an image, each time in a block or two. Ids that rise are much cheaper than ids
// at random, since a block is decompressed once. Throws DamageError. Not thread-safe.
class Dictionary {
 public:
  // Large terms are charged to `meter`, if there is one. A lookup then throws what that throws.
  explicit Dictionary(const Image& image, MemoryAccount* meter = nullptr)
      : image_(&image), cursor_(image.dictionary(), StringCursor::kReadAhead, meter) {}

  std::optional<Id> Find(std::string_view term);
  // The id of the first term that is not below `text`, or one more than the last id.
  Id LowerBound(std::string_view text);
  // Valid until the next call.
  std::string_view Term(Id id);

 private:
  const Image* image_;
  StringCursor cursor_;
};

}  // namespace ingot
