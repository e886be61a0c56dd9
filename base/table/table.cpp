#include "base/table/table.h"

#include <algorithm>

#include "base/bytes.h"

namespace ingot {

uint64_t Table::items() const {
  uint64_t total = 0;
  for (const Part& part : parts) total += part.items;
  return total;
}

uint64_t Table::bytes() const {
  uint64_t total = 0;
  for (const Part& part : parts) total += part.bytes();
  return total;
}

std::vector<std::string> Table::paths() const {
  std::vector<std::string> paths;
  paths.reserve(parts.size());
  for (const Part& part : parts) paths.push_back(part.path);
  return paths;
}

void Table::Append(Table next) {
  for (Part& part : next.parts) parts.push_back(std::move(part));
  block_bytes += next.block_bytes;
  plain_bytes += next.plain_bytes;
  largest_block = std::max(largest_block, next.largest_block);
}

std::vector<std::string> PathsOf(const std::vector<Table>& tables) {
  std::vector<std::string> paths;
  for (const Table& table : tables) {
    for (const Part& part : table.parts) paths.push_back(part.path);
  }
  return paths;
}

std::string EncodeDirectoryPage(const std::vector<DirectoryEntry>& entries) {
  std::string page;
  std::string_view previous_key;
  uint64_t previous_end = 0;
  for (const DirectoryEntry& entry : entries) {
    const size_t shared = SharedPrefix(previous_key, entry.key);
    AppendVarint(page, shared);
    AppendText(page, std::string_view(entry.key).substr(shared));
    AppendVarint(page, entry.items);
    AppendVarint(page, entry.ref.offset - previous_end);
    AppendVarint(page, entry.ref.bytes);
    AppendFixed(page, entry.ref.checksum);
    previous_key = entry.key;
    previous_end = entry.ref.offset + entry.ref.bytes;
  }
  return page;
}

void DecodeDirectoryPage(std::string_view page, std::vector<DirectoryEntry>& entries) {
  ByteReader reader(page);
  std::string key;
  uint64_t previous_end = 0;
  entries.clear();
  do {
    DirectoryEntry& entry = entries.emplace_back();
    const uint64_t shared = reader.Varint();
    ByteReader::Require(shared <= key.size());
    key.resize(shared);
    entry.key = key.append(reader.Text());
    entry.items = reader.Varint();
    entry.ref.offset = previous_end + reader.Varint();
    entry.ref.bytes = reader.Varint();
    entry.ref.checksum = reader.Fixed<uint64_t>();
    ByteReader::Require(entry.items > 0 && key.size() <= kMaxKeyBytes);
    previous_end = entry.ref.offset + entry.ref.bytes;
  } while (!reader.rest().empty());
}

}  // namespace ingot
