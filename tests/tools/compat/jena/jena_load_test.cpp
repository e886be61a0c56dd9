#include "tools/compat/jena/jena_load.h"

#include <gtest/gtest.h>

#include "tests/support/loader/loading.h"
#include "tests/support/tamper_trials.h"

namespace ingot::jena {
namespace {

class JenaLoadTest : public testing::Test {
 protected:
  DatabaseReport Run(const std::string& database, FileSystem& files = LocalFileSystem()) {
    messages_.clear();
    Progress progress([&](const std::string& message) { messages_ += message; });
    Job job(files, progress, {1, kMinMemoryBytes});
    uint64_t skipped = 0;
    options_.output = database;
    return LoadDatabase(
        {.inputs = FindLoadInputs(LocalFileSystem(), {input_}, skipped), .parse = parse_}, options_,
        job);
  }

  std::string ErrorOf(const std::string& database) try {
    Run(database);
    return "";
  } catch (const Error& error) {
    return error.what();
  }

  TestFolder folder_{TestFolder::kInMemory};
  std::string input_ = folder_.Write("in.nq", RandomQuads(1, 60));
  std::string database_ = folder_ / "db";
  ParseOptions parse_;
  ExportOptions options_{
      .format = "tdb2", .jena_version = "6.2", .recovery = {.interval_seconds = 0}};
  std::string messages_;
};

TEST_F(JenaLoadTest, GivesTheDatabaseOfALoadAndAnExport) {
  const DatabaseReport report = Run(database_);
  EXPECT_EQ(LocalFileSystem().List(folder_.path()), (std::vector<std::string>{"db", "in.nq"}));
  const LoadReport load = TestLoad(folder_ / "image", {input_}).Run();
  EXPECT_EQ(report.store.statements, load.manifest.statements);
  EXPECT_EQ(report.load.duplicates, load.duplicates);
  Progress progress;
  Job job(LocalFileSystem(), progress, {2, kMinMemoryBytes});
  options_.output = folder_ / "exported";
  ExportStore(job, Image::Open(job.files(), folder_ / "image"), options_);
  EXPECT_TRUE(ContentOf(database_) == ContentOf(options_.output));
}

TEST_F(JenaLoadTest, AMissingVersionDoesNotCostTheParsingUnlessTheInputChanges) {
  for (const bool changes : {false, true}) {
    RemoveTree(LocalFileSystem(), database_);
    folder_.Write("in.nq", "<urn:a> <urn:p> \"colour\"@en-GB .\n");
    options_.jena_version = "";
    EXPECT_PRED2(Contains, ErrorOf(database_), "--jena-version");
    if (changes) folder_.Write("in.nq", "<urn:a> <urn:p> \"a\" .\n<urn:a> <urn:p> \"b\" .\n");
    options_.jena_version = "5";
    EXPECT_EQ(Run(database_).store.statements, changes ? 2 : 1);
    EXPECT_EQ(Contains(messages_, "not read again"), !changes);
  }
}

TEST_F(JenaLoadTest, AVersionThatCannotHoldTheDataDoesNotCostTheParsing) {
  folder_.Write("in.nq", "<urn:a> <urn:p> \"x\"@ar--rtl .\n");
  options_.jena_version = "5.2";
  EXPECT_PRED2(Contains, ErrorOf(database_), "5.4 and later");
  options_.jena_version = "5.4";
  EXPECT_EQ(Run(database_).store.statements, 1);
  EXPECT_PRED2(Contains, messages_, "not read again");
}

TEST_F(JenaLoadTest, ABadLineLeavesNothingAndCanBeSkipped) {
  folder_.Write("in.nq", "<urn:a> <urn:p> <urn:b> .\nbad\n");
  options_.recovery.interval_seconds = 60;
  EXPECT_PRED2(Contains, ErrorOf(database_), "in.nq:2:");
  EXPECT_EQ(LocalFileSystem().List(folder_.path()).size(), 1);
  parse_.on_error = OnError::kSkipStatement;
  EXPECT_EQ(Run(database_).load.summary.rejected, 1);
}

TEST_F(JenaLoadTest, AFaultAtAnyOperationResumesToTheSameDatabase) {
  const FaultTrials trials{
      .run = [&](FileSystem& files, const std::string& path) { Run(path, files); },
      .twice = true,
      .stride = 23};
  for (const Fault fault : {Fault::kNoSpace, Fault::kKill, Fault::kPowerCut}) {
    EXPECT_EQ(trials.FirstViolation(fault), "") << static_cast<int>(fault);
  }
}

TEST_F(JenaLoadTest, TamperedWorkIsNeverPublished) {
  options_.replace = true;
  const TamperTrials trials{
      .other = {{"Data-0001/SPO.dat", "other"}},
      .run =
          [&](FileSystem& files, const std::string& path, bool restart) {
            options_.recovery.restart = restart;
            Run(path, files);
          },
      .write_source =
          [&](bool original) { folder_.Write("in.nq", RandomQuads(1, original ? 60 : 70)); }};
  EXPECT_EQ(trials.FirstViolation(1), "");
}

TEST_F(JenaLoadTest, ReadsTheLocationFromAnAssemblerFile) {
  const auto location = [&](const std::string& objects) {
    return ReadLocation(LocalFileSystem(),
                        folder_.Write("config.ttl",
                                      "PREFIX tdb2: <http://jena.apache.org/2016/tdb#>\n"
                                      "<#data> a tdb2:DatasetTDB2 ; tdb2:location " +
                                          objects + " ."));
  };
  EXPECT_EQ(location("'run/db'"), "run/db");
  EXPECT_THROW(location("'a', 'b'"), Error);
  EXPECT_THROW(location("'--mem--'"), Error);
}

}  // namespace
}  // namespace ingot::jena
