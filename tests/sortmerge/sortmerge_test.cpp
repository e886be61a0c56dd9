#include <gtest/gtest.h>

#include <algorithm>
#include <set>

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

TEST(StringSet, NumbersEqualStringsAlikeAndRanksThemAsASetDoes) {
  const TestFolder folder;
  StringSet set(1000, false);  // It must grow, and shrink again.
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
    const std::span<const uint32_t> ranks = set.SortInto(writer);
    for (size_t i = 0; i < count; ++i) ASSERT_EQ(model.at(ranks[numbers[i]] - 1), strings[i]);
    const Table run = std::move(writer).Finish();
    const TableReader reader(LocalFileSystem(), run);
    StringCursor cursor(reader);
    for (cursor.SeekOrdinal(0); !cursor.AtEnd(); cursor.Next()) {
      ASSERT_EQ(cursor.text(), model[cursor.ordinal()]);
    }
    set.Clear();
  }
}

TEST(StringMerger, GivesAllStringsInOrderWithWhatTheyShare) {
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
      ASSERT_EQ(merger.repeats(), previous == *expected);
      merger.Next();
    }
    EXPECT_TRUE(merger.AtEnd());
  }
}

Table Merge(const TestFolder& folder, std::span<const TableReader> runs, size_t spans) {
  Table merged;
  const KeySplitter splitter(runs, spans);
  for (const KeySpan& span : splitter.Split(splitter.Read(0, splitter.samples()), {})) {
    RowMerger merger(runs, RowOfKey(span.from), 4096);
    SpanWriter writer(span, NewFileIn(folder));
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

TEST(SpanWriter, TheBlocksAreTheSameHoweverAMergeIsCut) {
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
  const Table whole = Merge(folder, ReadersOf(runs), 1);
  const Table cut = Merge(folder, ReadersOf(runs), 25);
  ASSERT_GT(cut.parts.size(), 3);
  EXPECT_EQ(cut.items(), 150'000);
  EXPECT_EQ(checksums(cut), checksums(whole));
}

TEST(GroupRuns, KeepsWithinTheFanInAndTheMemoryButAlwaysMakesProgress) {
  using Numbers = std::vector<uint64_t>;
  EXPECT_EQ(GroupRuns(Numbers(7, 1), 6, 100), (Numbers{4, 7}));
  EXPECT_EQ(GroupRuns(Numbers(6, 10), 100, 30), (Numbers{3, 6}));
  EXPECT_EQ(GroupRuns(Numbers(3, 50), 100, 1), (Numbers{2, 3}));
}

}  // namespace
}  // namespace ingot
