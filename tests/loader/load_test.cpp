#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "format/image/counts.h"
#include "format/image/image.h"
#include "loader/build/merge_runs.h"
#include "loader/build/sort_chunks.h"
#include "loader/parse/chunk_descriptors.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

using Lines = std::vector<std::string>;

class Loading : public testing::Test {
 protected:
  TestFolder folder_{TestFolder::kInMemory};
  std::string image_ = folder_ / "image";
};

TEST_F(Loading, EveryIndexHoldsTheModelsStatementsInTheSameBytesHoweverItIsLoaded) {
  std::set<std::string> model;
  const std::string path = folder_.Write("a.nq", RandomQuads(7, 60'000, &model));
  TestLoad load(image_, {path});
  load.plan.indexes = {"pso", "pos", "ops", "cpso"};
  const LoadReport report = load.Run();
  EXPECT_EQ(report.manifest.statements, model.size());
  EXPECT_EQ(report.duplicates, 60'000 - model.size());
  std::set<std::string> graphs;
  for (const std::string& line : model) graphs.insert(line.substr(line.rfind(' ')));
  EXPECT_EQ(report.manifest.graphs, graphs.size() - 1);
  for (const std::string& index : load.plan.indexes) {
    Lines lines = StatementsOf(image_, index);
    std::sort(lines.begin(), lines.end());
    EXPECT_TRUE(std::ranges::equal(lines, model)) << index;
  }
  const Image image = Image::Open(LocalFileSystem(), image_);
  const TermCount top = MostFrequentTerms(image, kPredicate, 3).at(0);
  EXPECT_EQ(Dictionary(image).Term(top.id), "<urn:p:0>");
  EXPECT_EQ(top.statements, std::ranges::count_if(model, [](const std::string& line) {
              return Contains(line, " <urn:p:0> ");
            }));

  load.plan.image = folder_ / "other";
  load.resources.threads = 4;
  EXPECT_GT(load.WithSmallLimits(2'500).Run().runs, 20);
  EXPECT_TRUE(ContentOf(load.plan.image) == ContentOf(image_));
}

TEST_F(Loading, TurtleGivesTheSameImageAtAnyFragmentSize) {
  std::string text;
  for (int i = 0; i < 300; ++i) {
    if (i % 40 == 0) text += fmt::format("@prefix : <urn:{}:> .\n", i);
    text += fmt::format(
        ":g{0} {{\n:s :p [ :q ({0} 2) ], \"\"\"a .\n:not :a :statement .\n\"\"\" .\n}}\n", i);
  }
  TestLoad load(image_, {folder_.Write("a.trig", text)});
  ASSERT_EQ(load.Run().manifest.statements, 300 * 7);
  load.resources.threads = 3;
  for (const size_t piece_bytes : {7, 100, 1000}) {
    load.plan.image = folder_ / std::to_string(piece_bytes);
    load.plan.tuning.fragment_bytes = piece_bytes;
    load.Run();
    EXPECT_TRUE(ContentOf(load.plan.image) == ContentOf(image_)) << piece_bytes;
  }
}

TEST_F(Loading, OnlyFilesWithBlankNodesCountAsScopes) {
  const std::string ground = folder_.Write("ground.nt", "<urn:s> <urn:p> \"_:x\" .\n");
  const std::string blank = folder_.Write("blank.nt", "_:x <urn:p> <urn:o> .\n");
  const std::string nested =
      folder_.Write("nested.nt", "<urn:s> <urn:p> <<( _:x <urn:p> _:y )>> .\n");
  TestLoad(image_, {ground, blank, ground, ground, nested, blank}).Run();
  EXPECT_EQ(StatementsOf(image_),
            (Lines{"<urn:s> <urn:p> \"_:x\" ", "<urn:s> <urn:p> <<( _:a1_x <urn:p> _:a1_y )>> ",
                   "_:a0_x <urn:p> <urn:o> ", "_:a2_x <urn:p> <urn:o> "}));
}

TEST_F(Loading, ASharedLabelNeverCollidesWithAnAnonymousNode) {
  TestLoad load(image_, {folder_.Write("a.ttl", "[] <urn:p> _:x ."),
                         folder_.Write("b.ttl", "_:ingot-anon-a0-0 <urn:p> _:x .")});
  load.plan.parse.shared_blank_nodes = true;
  load.Run();
  EXPECT_EQ(StatementsOf(image_), (Lines{"_:ingot-anon-_ingot-anon-a0-0 <urn:p> _:x ",
                                         "_:ingot-anon-a0-0 <urn:p> _:x "}));
}

TEST_F(Loading, TheFirstErrorOfTheInputIsReportedAtAnyThreadCount) {
  const std::string good = RandomQuads(1, 500);
  const Lines paths{folder_.Write("a.nq", good + good + "<urn:s> oops .\n" + good + "bad\n"),
                    folder_.Write("b.nq", "bad\n")};
  for (const size_t threads : {1, 2, 4}) {
    TestLoad load(image_, paths);
    load.resources = {.threads = threads, .memory_bytes = kGiB};
    EXPECT_TRUE(Contains(load.WithSmallLimits(100).RunForError(), "a.nq:1001:9: error"));
    EXPECT_EQ(LocalFileSystem().List(folder_.path()), (Lines{"a.nq", "b.nq"}));
  }
}

TEST_F(Loading, ASkippedFileLeavesNoStatementTermPrefixOrScope) {
  const std::string first = folder_.Write("1.nq", RandomQuads(1, 130));
  const std::string last = folder_.Write("3.ttl", "@prefix : <urn:kept:> . [] :p :o .");
  std::string bad = "@prefix : <urn:gone:> .\n";
  for (int i = 0; i < 400; ++i) bad += fmt::format("_:b :p {} .\n", i);
  TestLoad(image_, {first, last}).Run();
  TestLoad load(folder_ / "other", {first, folder_.Write("2.ttl", bad + "oops"), last});
  load.plan.parse.on_error = OnError::kSkipFile;
  load.resources.threads = 2;
  const LoadReport report = load.WithSmallLimits(50).Run();
  EXPECT_EQ(report.summary.skipped_files, 1);
  EXPECT_TRUE(ContentOf(load.plan.image) == ContentOf(image_));
}

TEST_F(Loading, RejectsAreInTheOrderOfTheInputAtAnyThreadCount) {
  std::string text;
  for (int i = 0; i < 40; ++i) text += RandomQuads(i, 9) + fmt::format("<urn:bad> {} .\n", i);
  TestLoad load(image_, {folder_.Write("a.nq", text)});
  load.plan.parse.on_error = OnError::kSkipStatement;
  load.plan.rejects = folder_ / "rejects";
  load.plan.replace = true;
  EXPECT_EQ(load.Run().summary.rejected, 40);
  const std::string rejects = folder_.Read("rejects");
  EXPECT_TRUE(rejects.starts_with("# " + load.paths[0] + ":10:11: skipped: ")) << rejects;
  EXPECT_TRUE(rejects.ends_with("\n<urn:bad> 39 .\n"));
  load.resources.threads = 3;
  EXPECT_EQ(load.WithSmallLimits(20).Run().summary.first_errors.size(),
            ParseSummary::kMaxFirstErrors);
  EXPECT_EQ(folder_.Read("rejects"), rejects);
  load.plan.rejects = folder_ / "./a.nq";
  EXPECT_TRUE(Contains(load.RunForError(), "would overwrite the input"));
}

TEST_F(Loading, TheErrorForATooLargeTermNamesASufficientMemorySize) {
  const std::string literal = '"' + std::string(6 * kMiB, 'x');
  TestLoad load(
      image_,
      {folder_.Write(
          "a.nt", fmt::format("\n<urn:s> <urn:p> {0}a\" .\n<urn:s> <urn:p> {0}b\" .\n", literal))});
  const std::string message = load.RunForError();
  ASSERT_TRUE(Contains(message, "a.nt:2:") && Contains(message, "--memory ")) << message;
  const size_t at = message.find("--memory ") + 9;
  load.resources.memory_bytes = *ParseSize(message.substr(at, message.find(' ', at) - at));
  EXPECT_LT(load.resources.memory_bytes, 160 * kMiB);
  load.Run();
  const Image image = Image::Open(LocalFileSystem(), image_);
  EXPECT_EQ(Dictionary(image).Find(literal + "b\""), 2);
}

TEST_F(Loading, OnlyAnImageIsEverOverwritten) {
  TestLoad load(folder_ / "papers", {folder_.Write("a.nq", RandomQuads(1, 3))});
  load.plan.replace = true;
  folder_.Write("papers/manifest", "of my thesis");
  EXPECT_TRUE(Contains(load.RunForError(), "not an Ingot image"));
  EXPECT_EQ(ContentOf(load.plan.image), (FolderContent{{"manifest", "of my thesis"}}));
}

TEST_F(Loading, AnOpenReaderKeepsItsViewWhileTheImageIsReplaced) {
  TestLoad load(image_, {folder_.Write("a.nt", "<urn:old> <urn:old> <urn:old> .")});
  load.Run();
  const Image old = Image::Open(LocalFileSystem(), image_);
  load.paths = {folder_.Write("b.nt", "<urn:new> <urn:new> <urn:new> .")};
  EXPECT_TRUE(Contains(load.RunForError(), "--force"));
  load.plan.replace = true;
  load.Run();
  EXPECT_EQ(Dictionary(old).Term(1), "<urn:old>");
  EXPECT_EQ(StatementsOf(image_), Lines{"<urn:new> <urn:new> <urn:new> "});
}

TEST_F(Loading, IdsAbove32BitsSurviveTheSortAndTheMerge) {
  constexpr Id kFirst = (Id{1} << 40) - 2;
  Progress progress;
  Job job(LocalFileSystem(), progress, {.threads = 1, .temp = folder_.path()});
  Workspace workspace(job);
  Task task(workspace.scratch());
  StringWriter terms(task.new_file(), {});
  for (const char* term : {"a", "b", "c"}) terms.Add(term, 0);
  ChunkWriter statements(task.new_file());
  statements.Add(std::vector<LocalStatement>{{3, 2, 1, 3}, {1, 2, 3, 0}},
                 std::vector<uint32_t>{0, 1, 2, 3});
  const std::vector<Chunk> chunks(2, {std::move(terms).Finish(), std::move(statements).Finish()});
  TermIds ids = MergeTerms(workspace, {.tables = {chunks[0].terms, chunks[1].terms}}).ids;
  ids.first_ids = {kFirst};
  const IndexOrder* const order = FindIndexOrder("pso");
  Manifest manifest;
  std::vector<Table> runs = SortChunks(workspace, chunks, ids, {&order, 1})[0].runs;
  {
    const TableReader run(LocalFileSystem(), runs.at(1));
    RowCursor cursor(run);
    cursor.Seek({kFirst + 1, kFirst + 1});
    EXPECT_EQ(order->ToStatement(cursor.Peek()[0]),
              (IdStatement{kFirst + 2, kFirst + 1, kFirst, kFirst + 2}));
  }
  MergeIndex(workspace, "pso", std::move(runs), manifest);
  EXPECT_EQ(manifest.statements, 2);
  EXPECT_EQ(manifest.graphs, 1);
  EXPECT_EQ(RowOfKey(manifest.tables["pso"].table.parts.at(0).first_key),
            order->ToRow({kFirst, kFirst + 1, kFirst + 2, kDefaultGraph}, Status::kExplicit));
}

TEST(ChunkRecords, AreReservedOnceAndRejectedBeyondTheMemoryLimit) {
  Progress progress;
  Job job(LocalFileSystem(), progress, {.threads = 1, .memory_bytes = kMinMemoryBytes});
  const uint64_t most = MaxChunks(job);
  const uint64_t before = job.memory();

  ReserveMemoryForChunks(job, most - 100);
  const uint64_t after = job.memory();
  EXPECT_LT(after, before);
  ReserveMemoryForChunks(job, most - 100);
  EXPECT_EQ(job.memory(), after);
  EXPECT_THROW(ReserveMemoryForChunks(job, most + 1), Error);
  ReserveMemoryForChunks(job, most);
  EXPECT_LT(job.memory(), after);
}

}  // namespace
}  // namespace ingot
