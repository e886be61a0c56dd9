#include "base/table/block_cursor.h"

#include <algorithm>
#include <cerrno>

#include "base/bytes.h"
#include "base/error.h"
#include "base/hash.h"
#include "base/table/block_cache.h"

namespace ingot {
namespace {

// With 64 entries to a page, this is more than 2^64 items need.
constexpr uint64_t kMaxDepth = 12;
// No directory page is larger, so reading that is interrupted by one still counts as steady.
constexpr uint64_t kMaxPageBytes = 64 * (kMaxKeyBytes + 64);

// The index of the last element for which `below` holds, or 0.
template <class Range, class Below>
size_t LastBelow(const Range& range, Below below) {
  const auto end = std::partition_point(range.begin(), range.end(), below);
  return end == range.begin() ? 0 : static_cast<size_t>(end - range.begin()) - 1;
}

void CheckBounds(const Part& part, const BlockRef& ref, uint64_t max_bytes) {
  if (ref.bytes == 0 || ref.bytes > max_bytes || ref.bytes > part.bytes() ||
      ref.offset > part.bytes() - ref.bytes) {
    throw DamageError(part.path, ref.offset, "the directory names a block that can't be there");
  }
}

void CheckSum(const Part& part, const BlockRef& ref, std::string_view bytes) {
  if (Checksum(bytes) != ref.checksum) {
    throw DamageError(part.path, ref.offset, "the block there does not match its checksum");
  }
}

}  // namespace

TableReader::TableReader(FileSystem& files, const Table& table)
    : files_(&files), table_(&table), starts_{0} {
  for (const Part& part : table.parts) starts_.push_back(starts_.back() + part.items);
}

void TableReader::HoldOpen() {
  for (size_t part = 0; part < table_->parts.size(); ++part) {
    held_.push_back(OpenAndCheckSize(part));
  }
}

void TableReader::CheckWithoutHolding() {
  for (size_t part = 0; part < table_->parts.size(); ++part) OpenAndCheckSize(part);
  checked_ = true;
}

void TableReader::UseCache(std::shared_ptr<BlockCache> cache) {
  cache_ = std::move(cache);
  if (cache_) first_in_cache_ = cache_->NumberFiles(2 * table_->parts.size());
}

size_t TableReader::PartOf(uint64_t ordinal) const {
  return LastBelow(starts_, [&](uint64_t start) { return start <= ordinal; });
}

void TableReader::Read(size_t part, uint64_t offset, std::span<char> into) const {
  const size_t got =
      held_.empty() ? OpenPart(part)->ReadAt(offset, into) : held_[part]->ReadAt(offset, into);
  if (got < into.size()) {
    throw DamageError(table_->parts[part].path, offset + got, "the file ends too soon");
  }
}

std::unique_ptr<File> TableReader::OpenPart(size_t part) const {
  try {
    return files_->Open(table_->parts[part].path);
  } catch (const FileError& error) {
    if (error.code() != ENOENT) throw;
    if (!checked_) throw DamageError(error.path(), 0, "the file is missing");
    throw Error(error.path() +
                ": the image was replaced or removed while it was being read, and the limit on "
                "open files was too low to keep it open. Try again, or raise ulimit -n.");
  }
}

std::unique_ptr<File> TableReader::OpenAndCheckSize(size_t part) const {
  std::unique_ptr<File> file = OpenPart(part);
  const uint64_t expected = table_->parts[part].bytes();
  if (const uint64_t size = file->Size(); size != expected) {
    throw DamageError(file->path(), std::min(size, expected),
                      size < expected ? "the file ends too soon" : "the file goes on too long");
  }
  return file;
}

template <class Choose>
void BlockCursor::Descend(size_t part_index, Choose choose) {
  at_end_ = true;  // In case this throws.
  if (part_index != part_) {
    levels_.clear();
    buffer_bytes_ = 0;
    part_ = part_index;
  }
  if (part().depth == 0 || part().depth > kMaxDepth) {
    throw DamageError(part().path, part().root.offset, "its directory is malformed");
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
  const BlockCache::Key key{reader_->NumberInCache(part_) + 1, ref.offset};
  if (const auto kept = cache != nullptr ? cache->Find(key) : nullptr) {
    return std::static_pointer_cast<const Page>(kept);
  }
  auto page = std::make_shared<const Page>(ReadPage(ref, start, items));
  uint64_t bytes = page->entries.capacity() * (sizeof(DirectoryEntry) + 2 * sizeof(uint64_t));
  for (const DirectoryEntry& entry : page->entries) bytes += entry.key.capacity();
  if (cache != nullptr && cache->Takes(bytes)) cache->Keep(key, page, bytes);
  return page;
}

BlockCursor::Page BlockCursor::ReadPage(const BlockRef& ref, uint64_t start, uint64_t items) {
  CheckBounds(part(), ref, kMaxPageBytes);
  page_.resize(ref.bytes);
  reader_->Read(part_, ref.offset, page_);
  CheckSum(part(), ref, page_);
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

std::shared_ptr<const void> BlockCursor::Recall() const {
  if (reader_->cache() == nullptr) return nullptr;
  return reader_->cache()->Find({reader_->NumberInCache(part_), start()});
}

bool BlockCursor::WouldKeep(uint64_t bytes) const {
  return reader_->cache() != nullptr && reader_->cache()->Takes(bytes);
}

void BlockCursor::Keep(std::shared_ptr<const void> decoded, uint64_t bytes) const {
  reader_->cache()->Keep({reader_->NumberInCache(part_), start()}, std::move(decoded), bytes);
}

std::string_view BlockCursor::Read() {
  const BlockRef& ref = entry().ref;
  // Compression may add a few bytes to a block that it can't shrink.
  CheckBounds(part(), ref, 2 * reader_->table().largest_block + 64);
  const uint64_t buffer_end = buffer_offset_ + buffer_bytes_;
  if (ref.offset < buffer_offset_ || ref.offset + ref.bytes > buffer_end) {
    const bool steady = ref.offset >= buffer_offset_ && ref.offset <= buffer_end + kMaxPageBytes;
    const uint64_t ahead = steady ? std::min(4 * buffer_bytes_, read_ahead_) : 0;
    const size_t size = std::min(std::max(ahead, ref.bytes), part().bytes() - ref.offset);
    buffer_bytes_ = 0;
    if (buffer_.size() < size + kPadding) {
      buffer_ = std::vector<char>();  // Frees first, so that two huge blocks are never held.
      buffer_ = std::vector<char>(size + kPadding);
    }
    reader_->Read(part_, ref.offset, {buffer_.data(), size});
    buffer_offset_ = ref.offset;
    buffer_bytes_ = size;
  }
  const std::string_view block(&buffer_[ref.offset - buffer_offset_], ref.bytes);
  CheckSum(part(), ref, block);
  return block;
}

}  // namespace ingot
