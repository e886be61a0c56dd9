#include "base/table/block_writer.h"

#include <algorithm>

#include "base/error.h"
#include "base/hash.h"

namespace ingot {
namespace {

constexpr size_t kBufferBytes = size_t{256} << 10;
constexpr size_t kEntriesPerPage = 64;

}  // namespace

void BlockWriter::Add(std::string_view first_key, uint64_t items, std::string_view block) {
  CHECK(items > 0);
  if (!file_) {
    file_ = new_file_();
    buffer_.reserve(kBufferBytes);
  }
  table_.block_bytes += block.size();
  table_.largest_block = std::max<uint64_t>(table_.largest_block, block.size());
  AddDirectoryEntry(0, {std::string(first_key.substr(0, kMaxKeyBytes)), items, Write(block)});
}

Table BlockWriter::Finish() && {
  if (!file_) return {};
  size_t level = 0;
  for (; level + 1 < open_pages_.size(); ++level) AddDirectoryEntry(level + 1, WritePage(level));
  DirectoryEntry root = WritePage(level);
  file_->Append(buffer_);
  file_->Close();
  table_.parts.push_back({file_->path(), root.items, std::move(root.key), level + 1, root.ref});
  return std::move(table_);
}

BlockRef BlockWriter::Write(std::string_view bytes) {
  const BlockRef ref{offset_, bytes.size(), Checksum(bytes)};
  offset_ += bytes.size();
  // Writing full buffers at aligned offsets lets the page cache use large pages.
  while (buffer_.size() + bytes.size() >= kBufferBytes) {
    const size_t available = kBufferBytes - buffer_.size();
    file_->Append(buffer_.append(bytes.substr(0, available)));
    buffer_.clear();
    bytes.remove_prefix(available);
  }
  buffer_.append(bytes);
  return ref;
}

void BlockWriter::AddDirectoryEntry(size_t level, DirectoryEntry entry) {
  if (level == open_pages_.size()) open_pages_.emplace_back();
  // A full page is written only when the next entry arrives, so an open page is never empty.
  if (open_pages_[level].size() == kEntriesPerPage) AddDirectoryEntry(level + 1, WritePage(level));
  open_pages_[level].push_back(std::move(entry));
}

DirectoryEntry BlockWriter::WritePage(size_t level) {
  std::vector<DirectoryEntry>& page = open_pages_[level];
  DirectoryEntry entry{page.front().key, 0, Write(EncodeDirectoryPage(page))};
  for (const DirectoryEntry& below : page) entry.items += below.items;
  page.clear();
  return entry;
}

}  // namespace ingot
