#include "loader/parse/filter_chunk.h"

#include <algorithm>

#include "base/table/string_table.h"

namespace ingot::parse {
namespace {

// Calls `visit(text)` for each string of a table.
template <class Visit>
void ForEachString(FileSystem& files, const Table& table, Visit visit) {
  const TableReader reader(files, table);
  StringCursor cursor(reader);
  for (cursor.SeekOrdinal(0); !cursor.AtEnd(); cursor.Next()) visit(cursor.text());
}

// Calls `visit(statements)`, block by block, for the statements in `ranges`, which must ascend.
template <class Visit>
void ForEachInRanges(FileSystem& files, const Chunk& chunk, std::span<const StatementRange> ranges,
                     Visit visit) {
  ChunkReader reader(files, chunk);
  std::vector<LocalStatement> retained;
  for (uint64_t ordinal = 0; !ranges.empty(); retained.clear()) {
    const std::span<const LocalStatement> block = reader.Next();
    CHECK(!block.empty());
    for (size_t i = 0; i < block.size() && !ranges.empty(); ++i) {
      if (ordinal >= ranges[0].start) retained.push_back(block[i]);
      if (++ordinal == ranges[0].start + ranges[0].size) ranges = ranges.subspan(1);
    }
    visit(retained);
  }
}

}  // namespace

std::optional<Chunk> FilterChunk(FileSystem& files, const Chunk& chunk,
                                 const std::function<bool(const MetadataRecord&)>& should_remove,
                                 const NewFile& new_file) {
  bool any_removed = false;
  std::vector<std::string> metadata;
  std::vector<std::pair<StatementRange, DocumentId>> ranges;
  ForEachString(files, chunk.metadata, [&](std::string_view text) {
    const MetadataRecord record = MetadataRecord::Decode(text);
    if (should_remove(record)) {
      any_removed = true;
    } else if (record.kind == MetadataKind::kStatementRange) {
      ranges.emplace_back(FromRecord<StatementRange>(record.payload), record.document);
    } else {
      metadata.emplace_back(text);
    }
  });
  if (!any_removed) return std::nullopt;

  std::ranges::sort(ranges, {}, [](const auto& range) { return range.first.start; });
  std::vector<StatementRange> retained;
  uint64_t start = 0;
  for (auto [range, document] : ranges) {
    retained.push_back(range);
    range.start = std::exchange(start, start + range.size);
    metadata.push_back(MetadataRecord{.document = document, .payload = ToRecord(range)}.Encode());
  }
  std::sort(metadata.begin(), metadata.end());
  Chunk filtered{.status = chunk.status,
                 .first_input = chunk.first_input,
                 .last_input = chunk.last_input,
                 .position_base = chunk.position_base};
  StringRunWriter metadata_writer(new_file);
  for (const std::string& record : metadata) metadata_writer.Add(record);
  filtered.metadata = std::move(metadata_writer).Finish();
  if (retained.empty()) return filtered;

  std::vector<uint32_t> local_ids(chunk.terms.items() + 1);
  ForEachInRanges(files, chunk, retained, [&](std::span<const LocalStatement> statements) {
    for (const LocalStatement& statement : statements) {
      for (const uint32_t local_id : statement) local_ids[local_id] = 1;
    }
  });
  local_ids[0] = 0;
  StringRunWriter terms(new_file);
  uint32_t old_id = 0;
  uint32_t new_id = 0;
  ForEachString(files, chunk.terms, [&](std::string_view term) {
    if (local_ids[++old_id] == 0) return;
    local_ids[old_id] = ++new_id;
    terms.Add(term);
  });
  filtered.terms = std::move(terms).Finish();

  ChunkWriter statements(new_file);
  ForEachInRanges(files, chunk, retained,
                  [&](std::span<const LocalStatement> block) { statements.Add(block, local_ids); });
  filtered.statements = std::move(statements).Finish();
  return filtered;
}

}  // namespace ingot::parse
