#include "tests/support/random_tables.h"

#include <algorithm>

#include "base/hash.h"
#include "base/table/row_table.h"

namespace ingot {
namespace {

uint64_t Next(uint64_t& state) { return state = Checksum("next", state); }

}  // namespace

std::vector<std::string> RandomStrings(uint64_t seed, size_t count) {
  constexpr size_t kShared[] = {0, 0, 3, 8, 40, 126, 127, 128, 300, kMaxKeyBytes + 1};
  std::vector<std::string> strings(count);
  for (std::string& text : strings) {
    text.assign(kShared[Next(seed) % std::size(kShared)], 'm');
    for (uint64_t left = 1 + Next(seed) % 12; left > 0; --left) text += "\1amz\xff"[Next(seed) % 5];
  }
  return strings;
}

std::vector<Row> RandomRows(uint64_t seed, size_t count) {
  constexpr int kBits[] = {0, 1, 3, 13, 27, 33, 57, 64};
  Row masks;
  Row bases;
  for (size_t c = 0; c < kColumns; ++c) {
    const int bits = kBits[Next(seed) % std::size(kBits)];
    masks[c] = bits == 0 ? 0 : ~uint64_t{0} >> (64 - bits) << Next(seed) % 3;
    bases[c] = Next(seed) >> Next(seed) % 64 & ~masks[c];
  }
  std::vector<Row> rows(count);
  for (Row& row : rows) {
    for (size_t c = 0; c < kColumns; ++c) row[c] = bases[c] | (Next(seed) & masks[c]);
  }
  return rows;
}

NewFile NewFileIn(const TestFolder& folder) {
  return [&folder] {
    FileSystem& files = LocalFileSystem();
    return files.Create(folder / std::to_string(files.List(folder.path()).size()));
  };
}

Table WriteStrings(const TestFolder& folder, std::vector<std::string> strings,
                   StringCoding coding) {
  std::sort(strings.begin(), strings.end());
  StringWriter writer(NewFileIn(folder), coding);
  for (size_t i = 0; i < strings.size(); ++i) {
    writer.Add(strings[i], i == 0 ? 0 : SharedPrefix(strings[i - 1], strings[i]), i);
  }
  return std::move(writer).Finish();
}

Table WriteRows(const TestFolder& folder, std::vector<Row> rows) {
  std::sort(rows.begin(), rows.end());
  Rows columns(rows.size());
  for (const Row& row : rows) columns.Add(row);
  RowWriter writer(NewFileIn(folder));
  writer.Add(columns.span());
  return std::move(writer).Finish();
}

std::vector<Row> ReadAllRows(const Table& table) {
  const TableReader reader(LocalFileSystem(), table);
  RowCursor cursor(reader);
  std::vector<Row> rows;
  for (cursor.SeekOrdinal(0); !cursor.Peek().empty(); cursor.Skip(1))
    rows.push_back(cursor.Peek()[0]);
  return rows;
}

}  // namespace ingot
