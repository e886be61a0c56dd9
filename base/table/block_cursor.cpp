#include "base/table/block_cursor.h"

#include <algorithm>
#include <cerrno>

#include "base/bytes.h"
#include "base/error.h"
#include "base/hash.h"
#include "base/table/block_cache.h"

namespace ingot {
namespace {

// With 64 entries per page, this depth is enough for more than 2^64 items.
constexpr uint64_t kMaxDepth = 12;
// The maximum size of a directory page. A read that skips this much still counts as sequential.
constexpr uint64_t kMaxPageBytes = 64 * (kMaxKeyBytes + 64);

// Returns the index of the last element for which `below` is true, or 0 if there is none.
template <class Range, class Below>
size_t LastBelow(const Range& range, Below below) {
  const auto end = std::partition_point(range.begin(), range.end(), below);
  return end == range.begin() ? 0 : static_cast<size_t>(end - range.begin()) - 1;
}

void CheckBounds(const Part& part, const BlockRef& ref, uint64_t max_bytes) {
  if (ref.bytes == 0 || ref.bytes > max_bytes || ref.bytes > part.bytes() ||
      ref.offset > part.bytes() - ref.bytes) {
    throw DamageError(part.path, ref.offset, "the directory has an invalid block location");
  }
}

void VerifyChecksum(const Part& part, const BlockRef& ref, std::string_view bytes) {
  if (Checksum(bytes) != ref.checksum) {
    throw DamageError(part.path, ref.offset, "the block does not match its checksum");
  }
}

}  // namespace

TableReader::TableReader(FileSystem& files, const Table& table)
    : files_(&files), table_(&table), starts_{0} {
  for (const Part& part : table.parts) starts_.push_back(starts_.back() + part.items);
}

void TableReader::KeepPartsOpen() {
  for (size_t part = 0; part < table_->parts.size(); ++part) {
    open_parts_.push_back(OpenAndCheckSize(part));
  }
}

void TableReader::CheckPartSizes() {
  for (size_t part = 0; part < table_->parts.size(); ++part) OpenAndCheckSize(part);
  sizes_checked_ = true;
}

void TableReader::UseCache(std::shared_ptr<BlockCache> cache) {
  cache_ = std::move(cache);
  if (cache_) first_cache_file_id_ = cache_->AllocateFileIds(2 * table_->parts.size());
}

size_t TableReader::PartOf(uint64_t ordinal) const {
  return LastBelow(starts_, [&](uint64_t start) { return start <= ordinal; });
}

void TableReader::Read(size_t part, uint64_t offset, std::span<char> into) const {
  const size_t bytes_read = open_parts_.empty() ? OpenPart(part)->ReadAt(offset, into)
                                                : open_parts_[part]->ReadAt(offset, into);
  if (bytes_read < into.size()) {
    throw DamageError(table_->parts[part].path, offset + bytes_read, "the file is truncated");
  }
}

std::unique_ptr<File> TableReader::OpenPart(size_t part) const {
  try {
    return files_->Open(table_->parts[part].path);
  } catch (const FileError& error) {
    if (error.code() != ENOENT) throw;
    if (!sizes_checked_) throw DamageError(error.path(), 0, "the file is missing");
    throw Error(error.path() +
                ": the image was replaced or removed while it was being read, and the limit on "
                "open files was too low to keep it open. Try again, or raise ulimit -n.");
  }
}

std::unique_ptr<File> TableReader::OpenAndCheckSize(size_t part) const {
  std::unique_ptr<File> file = OpenPart(part);
  const uint64_t expected = table_->parts[part].bytes();
  if (const uint64_t size = file->Size(); size != expected) {
    throw DamageError(
        file->path(), std::min(size, expected),
        size < expected ? "the file is truncated" : "the file is longer than expected");
  }
  return file;
}

template <class Choose>
void BlockCursor::Descend(size_t part_index, Choose choose) {
  at_end_ = true;  // An exception leaves the cursor at the end.
  if (part_index != part_) {
    levels_.clear();
    buffer_bytes_ = 0;
    part_ = part_index;
  }
  if (part().depth == 0 || part().depth > kMaxDepth) {
    throw DamageError(part().path, part().root.offset, "the directory is malformed");
  }
  levels_.resize(part().depth);
  BlockRef ref = part().root;
  uint64_t start = reader_->start(part_);
  uint64_t items = part().items;
  for (Level& level : levels_) {
    if (level.ref != ref || !level.page) level = {ref, FindPage(ref, start, items)};
    const Page& page = *level.page;
    level.index = choose(page);
    ref = page.entries[level.index].ref;
    items = page.entries[level.index].items;
    start = page.starts[level.index];
  }
  at_end_ = false;
}

void BlockCursor::SeekKey(std::string_view key) {
  const std::vector<Part>& parts = reader_->table().parts;
  if (parts.empty()) return;
  key = key.substr(0, kMaxKeyBytes);
  Descend(LastBelow(parts, [&](const Part& part) { return part.first_key < key; }),
          [&](const Page& page) {
            return LastBelow(page.entries,
                             [&](const DirectoryEntry& entry) { return entry.key < key; });
          });
}

void BlockCursor::SeekOrdinal(uint64_t ordinal) {
  if (ordinal >= reader_->items()) {
    at_end_ = true;
    return;
  }
  Descend(reader_->PartOf(ordinal), [&](const Page& page) {
    return LastBelow(page.starts, [&](uint64_t start) { return start <= ordinal; });
  });
}

void BlockCursor::ThrowDamaged(std::string_view cause) const {
  throw DamageError(part().path, entry().ref.offset, cause);
}

std::shared_ptr<const BlockCursor::Page> BlockCursor::FindPage(const BlockRef& ref, uint64_t start,
                                                               uint64_t items) {
  BlockCache* const cache = reader_->cache();
  const BlockCache::Key key{reader_->CacheFileId(part_) + 1, ref.offset};
  if (const auto cached = cache != nullptr ? cache->Find(key) : nullptr) {
    return std::static_pointer_cast<const Page>(cached);
  }
  auto page = std::make_shared<const Page>(ReadPage(ref, start, items));
  uint64_t bytes = page->entries.capacity() * (sizeof(DirectoryEntry) + 2 * sizeof(uint64_t));
  for (const DirectoryEntry& entry : page->entries) bytes += entry.key.capacity();
  if (cache != nullptr && cache->Admits(bytes)) cache->Insert(key, page, bytes);
  return page;
}

BlockCursor::Page BlockCursor::ReadPage(const BlockRef& ref, uint64_t start, uint64_t items) {
  CheckBounds(part(), ref, kMaxPageBytes);
  page_.resize(ref.bytes);
  reader_->Read(part_, ref.offset, page_);
  VerifyChecksum(part(), ref, page_);
  Page page;
  try {
    DecodeDirectoryPage(page_, page.entries);
    page.starts.reserve(page.entries.size());
    for (const DirectoryEntry& entry : page.entries) {
      ByteReader::Require(entry.items <= items);
      page.starts.push_back(start);
      start += entry.items;
      items -= entry.items;
    }
    ByteReader::Require(items == 0);
  } catch (const DecodeError& error) {
    throw DamageError(part().path, ref.offset, error.what());
  }
  return page;
}

std::shared_ptr<const void> BlockCursor::FindCached() const {
  if (reader_->cache() == nullptr) return nullptr;
  return reader_->cache()->Find({reader_->CacheFileId(part_), start()});
}

bool BlockCursor::CanCache(uint64_t bytes) const {
  return reader_->cache() != nullptr && reader_->cache()->Admits(bytes);
}

void BlockCursor::AddToCache(std::shared_ptr<const void> decoded, uint64_t bytes) const {
  reader_->cache()->Insert({reader_->CacheFileId(part_), start()}, std::move(decoded), bytes);
}

std::string_view BlockCursor::Read() {
  const BlockRef& ref = entry().ref;
  // Compression may add a few bytes to an incompressible block.
  CheckBounds(part(), ref, 2 * reader_->table().largest_block + 64);
  const uint64_t buffer_end = buffer_offset_ + buffer_bytes_;
  if (ref.offset < buffer_offset_ || ref.offset + ref.bytes > buffer_end) {
    const bool sequential =
        ref.offset >= buffer_offset_ && ref.offset <= buffer_end + kMaxPageBytes;
    const uint64_t ahead = sequential ? std::min(4 * buffer_bytes_, read_ahead_) : 0;
    const size_t size = std::min(std::max(ahead, ref.bytes), part().bytes() - ref.offset);
    buffer_bytes_ = 0;
    if (buffer_.size() < size + kPadding) {
      buffer_ = std::vector<char>();  // Freeing first avoids having two large blocks in memory.
      buffer_ = std::vector<char>(size + kPadding);
    }
    reader_->Read(part_, ref.offset, {buffer_.data(), size});
    buffer_offset_ = ref.offset;
    buffer_bytes_ = size;
  }
  const std::string_view block(&buffer_[ref.offset - buffer_offset_], ref.bytes);
  VerifyChecksum(part(), ref, block);
  return block;
}

}  // namespace ingot
