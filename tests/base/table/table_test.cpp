#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <random>

#include "base/hash.h"
#include "base/job.h"
#include "base/path.h"
#include "base/record.h"
#include "base/table/block_cache.h"
#include "base/table/row_table.h"
#include "tests/support/random_tables.h"

namespace ingot {
namespace {

template <class T>
size_t LowerBoundIn(const std::vector<T>& sorted, const T& key) {
  return static_cast<size_t>(std::lower_bound(sorted.begin(), sorted.end(), key) - sorted.begin());
}

TEST(Table, RowsAreReadAndFoundAsInASortedVector) {
  const TestFolder folder;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    std::vector<Row> rows = RandomRows(seed, 1 + seed * seed);
    const Table table = WriteRows(folder, rows);
    std::vector<Row> keys(rows.begin(), rows.begin() + static_cast<ptrdiff_t>(seed));
    std::sort(rows.begin(), rows.end());
    ASSERT_TRUE(ReadAllRows(table) == rows) << seed;
    const TableReader reader(LocalFileSystem(), table);
    RowCursor cursor(reader);
    for (Row& key : keys) {
      key[seed % kColumns] += key[3] % 3 - 1;
      cursor.Seek(key);
      const size_t ordinal = LowerBoundIn(rows, key);
      ASSERT_EQ(cursor.ordinal(), ordinal);
      ASSERT_TRUE(ordinal == rows.size() ? cursor.Peek().empty()
                                         : cursor.Peek(500)[0] == rows[ordinal]);
    }
  }
}

TEST(Table, StringsAreFoundAsInASortedVectorAcrossPartsAndLevels) {
  const TestFolder folder;
  for (const int zstd_level : {0, 1}) {
    std::vector<std::string> strings = RandomStrings(1, 9000);
    std::sort(strings.begin(), strings.end());
    const StringCoding coding{.block_bytes = 16, .zstd_level = zstd_level, .tagged = true};
    Table table = WriteStrings(folder, {strings.begin(), strings.begin() + 100}, coding);
    table.Append(WriteStrings(folder, {strings.begin() + 100, strings.end()}, coding));
    ASSERT_EQ(table.parts[1].depth, 3);
    const TableReader reader(LocalFileSystem(), table);
    StringCursor cursor(reader);
    for (const std::string& key : RandomStrings(2, 300)) {
      cursor.Seek(key);
      const size_t ordinal = LowerBoundIn(strings, key);
      ASSERT_EQ(cursor.ordinal(), ordinal);
      if (ordinal + 1 >= strings.size()) continue;
      ASSERT_EQ(cursor.text(), strings[ordinal]);
      ASSERT_EQ(cursor.tag(), ordinal < 100 ? ordinal : ordinal - 100);
      cursor.Next();
      ASSERT_EQ(cursor.shared(), SharedPrefix(strings[ordinal], strings[ordinal + 1]));
    }
  }
}

// Returns sorted strings. Some are about as long as a large block or longer, and share long
// prefixes with their neighbours.
std::vector<std::string> StringsWithLargeOnes(std::mt19937& random) {
  std::vector<std::string> strings = RandomStrings(random(), 200);
  for (int i = 0; i < 8; ++i) {
    std::string text = random() % 3 == 0 ? strings.back() : strings[random() % 200];
    const size_t size = kLargeBlockBytes - 300 + random() % (i % 2 == 0 ? 600 : kLargeBlockBytes);
    const unsigned letters = random() % 2 == 0 ? 1 : 255;
    text.resize(std::min(text.size(), size - 1));
    while (text.size() < size) text += static_cast<char>(1 + random() % letters);
    strings.push_back(std::move(text));
  }
  std::ranges::sort(strings);
  return strings;
}

TEST(Table, LargeStringsAreReadAsInASortedVectorAndAreReservedInTheAccount) {
  const TestFolder folder;
  for (uint32_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const std::vector<std::string> strings = StringsWithLargeOnes(random);
    const Table table = WriteStrings(folder, strings, {.zstd_level = static_cast<int>(seed % 2)});
    TableReader reader(LocalFileSystem(), table);
    if (seed % 3 == 0) reader.UseCache(std::make_shared<BlockCache>(kGiB));
    MemoryAccount account(StringCursor::PeakBytes(table) + 16 * kKiB);
    {
      StringCursor cursor(reader, StringCursor::kReadAhead, &account);
      size_t at = 0;
      cursor.SeekOrdinal(at);
      for (int step = 0; step < 400; ++step) {
        if (at + 1 < strings.size() && random() % 8 != 0) {
          cursor.Next();
          ++at;
          ASSERT_EQ(cursor.shared(), SharedPrefix(strings[at - 1], strings[at]));
        } else if (at = random() % strings.size(); random() % 2 == 0) {
          cursor.SeekOrdinal(at);
        } else {
          cursor.Seek(strings[at]);
          at = LowerBoundIn(strings, strings[at]);
        }
        ASSERT_EQ(cursor.ordinal(), at);
        ASSERT_TRUE(cursor.text() == strings[at]);
        if (strings[at].size() > kLargeBlockBytes) {
          ASSERT_GE(account.used(), strings[at].size());
        }
      }
    }
    EXPECT_EQ(account.used(), 0);
  }
}

TEST(Table, ACursorStillReadsOtherBlocksAfterAFailedReservation) {
  const TestFolder folder;
  const Table table = WriteStrings(folder, {"a", std::string(kMiB, 'b'), "c"}, {.zstd_level = 1});
  const TableReader reader(LocalFileSystem(), table);
  MemoryAccount account(0);
  StringCursor cursor(reader, 0, &account);
  EXPECT_THROW(cursor.SeekOrdinal(1), Error);
  cursor.SeekOrdinal(2);
  EXPECT_EQ(cursor.text(), "c");
}

TEST(Table, AGapBetweenValuesOfTheLastColumnCostsFewBits) {
  const TestFolder folder;
  for (const uint64_t far : {uint64_t{4}, uint64_t{9}, uint64_t{1} << 40, ~uint64_t{0} - 8}) {
    std::vector<Row> rows;
    for (uint64_t i = 0; i < 3000; ++i) rows.push_back({1, 1, i / 2, i % 3 == 0 ? 2 : far + i % 9});
    const Table table = WriteRows(folder, rows);
    std::sort(rows.begin(), rows.end());
    EXPECT_TRUE(ReadAllRows(table) == rows) << far;
    EXPECT_LT(table.block_bytes, rows.size()) << far;
  }
}

TEST(BlockCache, CursorsFindTheSameThroughACacheOfAnySizeWithinItsLimit) {
  const TestFolder folder;
  std::vector<Row> rows = RandomRows(5, 90'000);
  std::vector<std::string> strings = RandomStrings(5, 9000);
  const Table row_table = WriteRows(folder, rows);
  const Table string_table = WriteStrings(folder, strings, {.block_bytes = 64, .zstd_level = 1});
  std::sort(rows.begin(), rows.end());
  std::sort(strings.begin(), strings.end());
  for (const uint64_t limit : {uint64_t{0}, 100 * kKiB, 1200 * kKiB, 64 * kMiB}) {
    const auto cache = std::make_shared<BlockCache>(limit);
    TableReader row_reader(LocalFileSystem(), row_table);
    TableReader string_reader(LocalFileSystem(), string_table);
    row_reader.UseCache(cache);
    string_reader.UseCache(cache);
    RowCursor row_cursor(row_reader);
    StringCursor string_cursor(string_reader);
    std::mt19937_64 random(limit);
    for (int trial = 0; trial < 600; ++trial) {
      const Row& row = rows[random() % (rows.size() - 600)];
      row_cursor.Seek(row);
      ASSERT_EQ(row_cursor.Peek(500)[499], rows[LowerBoundIn(rows, row) + 499]);
      const size_t ordinal = random() % strings.size();
      string_cursor.SeekOrdinal(ordinal);
      ASSERT_EQ(string_cursor.text(), strings[ordinal]);
    }
    EXPECT_LE(cache->bytes(), limit);
    EXPECT_GE(cache->bytes(), std::min(limit / 2, kMiB));
  }
}

TEST(BlockCache, TablesOfSeveralPartsNeverGetEachOthersBlocks) {
  constexpr uint64_t kParts = 4;
  constexpr uint64_t kRowsInPart = 10;
  const TestFolder folder;
  // The tables have the same shape, so their blocks and pages have the same offsets.
  std::vector<Table> tables(3);
  for (uint64_t t = 0; t < tables.size(); ++t) {
    for (uint64_t part = 0; part < kParts; ++part) {
      std::vector<Row> rows;
      for (uint64_t i = 0; i < kRowsInPart; ++i) rows.push_back({t + 1, part + 1, i, 0});
      tables[t].Append(WriteRows(folder, rows));
    }
  }
  const auto cache = std::make_shared<BlockCache>(64 * kMiB);
  for (uint64_t t = 0; t < tables.size(); ++t) {
    TableReader reader(LocalFileSystem(), tables[t]);
    reader.UseCache(cache);
    RowCursor cursor(reader);
    for (uint64_t i = 0; i < kParts * kRowsInPart; ++i) {
      const Row row{t + 1, i / kRowsInPart + 1, i % kRowsInPart, 0};
      cursor.Seek(row);
      ASSERT_EQ(cursor.ordinal(), i);
      ASSERT_EQ(cursor.Peek()[0], row);
    }
  }
}

TEST(Table, EveryByteIsCoveredByAChecksum) {
  const TestFolder folder(TestFolder::kInMemory);
  std::vector<Row> rows;
  for (uint64_t i = 0; i < 2100; ++i) rows.push_back({1, i, i / 700, 0});
  const Table table = WriteRows(folder, rows);
  const std::string intact = folder.Read("0");
  for (size_t at = 0; at < intact.size(); ++at) {
    std::string damaged = intact;
    damaged[at] ^= 0x10;
    folder.Write("0", damaged);
    try {
      ReadAllRows(table);
      FAIL() << at;
    } catch (const DamageError& error) {
      EXPECT_TRUE(error.path() == folder / "0" && error.offset() <= at);
    }
  }
  folder.Write("0", intact.substr(0, intact.size() - 1));
  EXPECT_THROW(ReadAllRows(table), DamageError);
}

TEST(Table, OffsetsAndOrdinalsMayExceed32Bits) {
  constexpr uint64_t kFar = uint64_t{5} << 30;
  const TestFolder folder;
  const std::string page =
      EncodeDirectoryPage({{"a", kFar, {0, 1, 0}}, {"b", 2, {kFar, 5, Checksum("block")}}});
  const std::string path = folder.Write("sparse", "");
  ASSERT_EQ(truncate(path.c_str(), kFar), 0);
  FILE* const file = std::fopen(path.c_str(), "a");
  std::fwrite(("block" + page).data(), 1, 5 + page.size(), file);
  std::fclose(file);
  const auto table = FromRecord<Table>(
      ToRecord(Table{.parts = {{path, kFar + 2, "a", 1, {kFar + 5, page.size(), Checksum(page)}}},
                     .largest_block = 5}));
  const TableReader reader(LocalFileSystem(), table);
  BlockCursor cursor(reader, 0);
  cursor.SeekOrdinal(kFar + 1);
  EXPECT_EQ(cursor.start(), kFar);
  EXPECT_EQ(cursor.Read(), "block");
}

}  // namespace
}  // namespace ingot
