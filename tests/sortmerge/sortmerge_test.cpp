#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "sortmerge/multi_pass_merge.h"
#include "sortmerge/row_merger.h"
#include "sortmerge/row_spiller.h"
#include "sortmerge/segments.h"
#include "sortmerge/string_merger.h"
#include "sortmerge/string_set.h"
#include "tests/support/random_tables.h"

namespace ingot {
namespace {

std::vector<TableReader> ReadersOf(const std::vector<Table>& tables) {
  std::vector<TableReader> readers;
  readers.reserve(tables.size());
  for (const Table& table : tables) readers.emplace_back(LocalFileSystem(), table);
  return readers;
}

TEST(StringSet, InternsAndSortsStringsLikeAStdSet) {
  const TestFolder folder;
  StringSet set(1000, false);  // The small size makes the set grow, and then shrink again.
  for (const size_t count : {20'000, 0, 1, 2, 7, 300}) {
    const std::vector<std::string> strings = RandomStrings(count, count);
    const std::vector<std::string_view> views(strings.begin(), strings.end());
    std::vector<uint32_t> numbers(count);
    for (size_t i = 0; i < count; i += StringSet::kBatch) {
      set.Intern(std::span(views).subspan(i, std::min(StringSet::kBatch, count - i)), &numbers[i]);
    }
    const std::set<std::string> distinct(strings.begin(), strings.end());
    const std::vector<std::string> model(distinct.begin(), distinct.end());
    ASSERT_EQ(set.size(), model.size());
    StringWriter writer(NewFileIn(folder), {});
    const std::span<const uint32_t> positions = set.SortInto(writer);
    for (size_t i = 0; i < count; ++i) ASSERT_EQ(model.at(positions[numbers[i]] - 1), strings[i]);
    const Table run = std::move(writer).Finish();
    const TableReader reader(LocalFileSystem(), run);
    StringCursor cursor(reader);
    for (cursor.SeekOrdinal(0); !cursor.AtEnd(); cursor.Next()) {
      ASSERT_EQ(cursor.text(), model[cursor.ordinal()]);
    }
    set.Clear();
  }
}

TEST(StringMerger, ReturnsAllStringsInOrderWithTheirSharedPrefixes) {
  const TestFolder folder;
  for (uint64_t count = 0; count < 12; ++count) {
    const std::string from = count % 2 == 0 ? "" : "mm";
    std::vector<Table> runs;
    std::multiset<std::string> model;
    for (uint64_t run = 0; run < count; ++run) {
      const std::vector<std::string> strings = RandomStrings(run + count, run * 40);
      runs.push_back(WriteStrings(folder, strings, {.block_bytes = 900}));
      model.insert(strings.begin(), strings.end());
    }
    const std::vector<TableReader> readers = ReadersOf(runs);
    StringMerger merger(readers, from, 0);
    std::string previous;
    for (auto expected = model.lower_bound(from); expected != model.end(); previous = *expected++) {
      ASSERT_FALSE(merger.AtEnd());
      ASSERT_EQ(merger.cursor().text(), *expected);
      ASSERT_EQ(merger.shared(), SharedPrefix(previous, *expected));
      ASSERT_EQ(merger.is_duplicate(), previous == *expected);
      merger.Next();
    }
    EXPECT_TRUE(merger.AtEnd());
  }
}

Table Merge(const TestFolder& folder, std::span<const TableReader> runs, size_t ranges) {
  Table merged;
  const KeySplitter splitter(runs, ranges);
  for (const KeyRange& range : splitter.Split(splitter.Read(0, splitter.samples()), {})) {
    RowMerger merger(runs, RowOfKey(range.from), 4096);
    KeyRangeWriter writer(range, NewFileIn(folder));
    for (RowSpan rows = merger.Next(); !rows.empty() && !writer.done(); rows = merger.Next()) {
      writer.Add(rows);
    }
    merged.Append(std::move(writer).Finish());
  }
  return merged;
}

TEST(RowMerger, SpilledAndMergedRowsAreSortedAtEveryKeyWidth) {
  const TestFolder folder(TestFolder::kInMemory);
  for (uint64_t seed = 0; seed < 24; ++seed) {
    std::vector<Row> rows = RandomRows(seed, 300 * seed);
    RowSpiller spiller(NewFileIn(folder), 100'000);
    for (const Row& row : rows) spiller.Add(row);
    const std::vector<Table> runs = std::move(spiller).Finish();
    std::sort(rows.begin(), rows.end());
    ASSERT_TRUE(ReadAllRows(Merge(folder, ReadersOf(runs), 1 + seed % 3)) == rows) << seed;
  }
}

TEST(KeyRangeWriter, TheBlocksAreTheSameHoweverAMergeIsDivided) {
  const TestFolder folder(TestFolder::kInMemory);
  std::vector<Row> rows[2];
  for (uint64_t i = 0; i < 150'000; ++i)
    rows[i * i % 7 % 2].push_back({i / 50'000, i, i * i % 1000, 1});
  const std::vector<Table> runs{WriteRows(folder, rows[0]), WriteRows(folder, rows[1])};
  const auto checksums = [&](const Table& table) {
    const TableReader reader(LocalFileSystem(), table);
    BlockCursor blocks(reader, 0);
    std::vector<uint64_t> all;
    for (blocks.SeekOrdinal(0); !blocks.AtEnd(); blocks.Next())
      all.push_back(blocks.entry().ref.checksum);
    return all;
  };
  const Table undivided = Merge(folder, ReadersOf(runs), 1);
  const Table divided = Merge(folder, ReadersOf(runs), 25);
  ASSERT_GT(divided.parts.size(), 3);
  EXPECT_EQ(divided.items(), 150'000);
  EXPECT_EQ(checksums(divided), checksums(undivided));
}

// Doubles the first column for the sort, and drops the rows whose last column is odd.
class EncodingSpiller final : public RowSpiller {
 public:
  explicit EncodingSpiller(size_t capacity) : RowSpiller(nullptr, capacity, false) {}

 private:
  void Encode(const Columns& columns, size_t size) override {
    for (size_t i = 0; i < size; ++i) columns[0][i] *= 2;
  }
  void Decode(Rows& batch) override {
    const RowSpan rows = batch.span();
    batch.Resize(0);
    for (size_t i = 0; i < rows.size; ++i) {
      if (const Row row = rows[i]; row[3] % 2 == 0) batch.Add({row[0] / 2, row[1], row[2], row[3]});
    }
  }
};

TEST(RowSpiller, WithoutFilesAFullBufferThrowsAndCanStillBeDrained) {
  std::vector<Row> rows = RandomRows(3, 2500);
  EncodingSpiller spiller(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    rows[i] = {rows[i][0] / 2, rows[i][1], rows[i][2], i};
    spiller.Add(rows[i]);
  }
  EXPECT_THROW(spiller.Add({}), RowSpiller::FullError);
  std::vector<Row> drained;
  spiller.Drain([&](Rows& batch) {
    for (size_t i = 0; i < batch.size(); ++i) drained.push_back(batch.span()[i]);
  });
  std::erase_if(rows, [](const Row& row) { return row[3] % 2 != 0; });
  std::ranges::sort(rows);
  EXPECT_TRUE(drained == rows);
  EXPECT_EQ(spiller.size(), 0);
}

using Costs = std::vector<uint64_t>;
using Groups = std::vector<RunGroup>;

TEST(GroupRunsEvenly, RespectsTheFanInAndTheMemoryButAlwaysMakesProgress) {
  EXPECT_EQ(GroupRunsEvenly(Costs(7, 1), 6, 100), (Groups{{0, 4}, {4, 7}}));
  EXPECT_EQ(GroupRunsEvenly(Costs(6, 10), 100, 30), (Groups{{0, 3}, {3, 6}}));
  EXPECT_EQ(GroupRunsEvenly(Costs(3, 50), 100, 1), (Groups{{0, 2}, {2, 3}}));
}

TEST(GroupExcessRuns, RewritesOnlyAsManyRunsAsItMust) {
  EXPECT_EQ(GroupExcessRuns({}, 3, 100), Groups());
  EXPECT_EQ(GroupExcessRuns(Costs(3, 1), 3, 100), (Groups{{0, 3}}));
  EXPECT_EQ(GroupExcessRuns(Costs(4, 1), 3, 100), (Groups{{0, 2}, {2, 3}, {3, 4}}));
  EXPECT_EQ(GroupExcessRuns(Costs(6, 10), 100, 30), (Groups{{0, 3}, {3, 5}, {5, 6}}));
  EXPECT_EQ(GroupExcessRuns(Costs(5, 50), 100, 1), (Groups{{0, 2}, {2, 4}, {4, 5}}));
}

}  // namespace
}  // namespace ingot
