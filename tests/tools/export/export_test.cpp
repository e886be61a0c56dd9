#include "tools/export/export.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "loader/load.h"
#include "tests/support/fault_injection.h"
#include "tests/support/folders.h"
#include "tools/export/verify.h"

namespace ingot {
namespace {

using Lines = std::multiset<std::string>;

Lines LinesOf(std::string_view text) {
  Lines lines;
  for (size_t end = 0; (end = text.find('\n')) != std::string_view::npos;
       text.remove_prefix(end + 1)) {
    lines.emplace(text.substr(0, end));
  }
  return lines;
}

// Returns distinct quads in three graphs. A few of them have long literals.
std::string RandomQuads(int count) {
  std::mt19937 random(1);
  std::string text;
  for (int i = 0; i < count; ++i) {
    const std::string object =
        i % 2 == 0 ? fmt::format("<urn:s{}>", i)
                   : fmt::format("\"{}\\n{}\"@en", i, std::string(i % 1001 == 0 ? 70'000 : 3, 'x'));
    const uint64_t subject = random() % 900;
    text += fmt::format("<urn:s{}> <urn:p{}> {} {}.\n", subject, random() % 5, object,
                        i % 3 == 0 ? "" : fmt::format("<urn:g{}> ", i % 3));
  }
  return text;
}

class ExportTest : public testing::Test {
 protected:
  Image LoadFile(const std::string& input, std::vector<std::string> indexes = {"pso", "pos"}) {
    uint64_t passed_over = 0;
    const LoadPlan plan{.image = folder_ / fmt::format("image{}", ++images_),
                        .inputs = FindLoadInputs(files_, {input}, passed_over),
                        .indexes = std::move(indexes)};
    Job job(files_, progress_, resources_);
    Load(plan, job);
    return Image::Open(files_, plan.image);
  }
  Image LoadText(const std::string& text) { return LoadFile(folder_.Write("in.nq", text)); }

  std::string ExportToString(const Image& image, const std::string& name,
                             ExportOptions options = {}) {
    options.output = folder_ / name;
    report_ = Export(job_, image, options);
    return folder_.Read(name);
  }

  TestFolder folder_;
  FileSystem& files_ = LocalFileSystem();
  std::string messages_;
  Progress progress_{[this](const std::string& message) { messages_ += message; }};
  Resources resources_{3, kMinMemoryBytes, folder_ / "temp"};
  Job job_{files_, progress_, resources_};
  ExportReport report_;
  int images_ = 0;
};

TEST_F(ExportTest, EveryResolveStrategyGivesTheSameDocument) {
  const std::string quads = RandomQuads(10'000);
  const Image image = LoadText(quads);
  ASSERT_EQ(LinesOf(ExportToString(image, "out.nq")), LinesOf(quads));
  for (const std::string name : {"out.nq", "out.trig"}) {
    const std::string expected = ExportToString(image, name);
    for (const ResolveStrategy strategy : {ResolveStrategy::kBatchLookup, ResolveStrategy::kJoin}) {
      const ResolveOptions resolve{.strategy = strategy,
                                   .max_batch_rows = 777,
                                   .tuning = {.max_fan_in = 2, .min_task_items = 100}};
      EXPECT_TRUE(ExportToString(image, name, {.resolve = resolve}) == expected) << name;
    }
  }
}

TEST_F(ExportTest, BatchesShrinkWhereTheirTermsDoNotFit) {
  std::string quads;
  for (int i = 0; i < 3000; ++i) {
    const std::string padding(i < 60 ? 100'000 : 0, 'x');
    quads += fmt::format("<urn:s> <urn:p> \"{:04}{}\" .\n", i, padding);
  }
  const Image image = LoadText(quads);
  const Selection all = Selection::All(*image.Find("pso"), *FindIndexOrder("pso"));
  for (const ResolveStrategy strategy :
       {ResolveStrategy::kFullDictionary, ResolveStrategy::kJoin}) {
    uint64_t next = 0;
    const auto visit = [&](uint64_t from, uint64_t to, const TermStore& terms) {
      EXPECT_EQ(from, next);
      EXPECT_LE(terms.used_bytes(), MinResolveBytes(image));
      for (; next < to; ++next) {
        const IdStatement ids{next + 1, next + 1, next + 1, kDefaultGraph};
        Statement statement;
        terms.LookUp({&ids, 1}, &statement);
        EXPECT_EQ(statement.object.substr(1, 4), fmt::format("{:04}", next));
      }
    };
    ResolveTerms(job_, image, all, {MinResolveBytes(image), strategy}, visit);
    EXPECT_EQ(next, 3000);
  }
}

TEST_F(ExportTest, EveryFormatAndCompressionLoadsBack) {
  for (const int count : {0, 300}) {
    const Image image = LoadText(RandomQuads(count));
    const std::string triples = ExportToString(image, "out.nt", {.merge_graphs = true});
    for (const std::string name : {"a.nq.gz", "a.trig.zst", "a.trix", "a.brf", "a.jsonld",
                                   "a.nt.xz", "a.ttl.bz2", "a.n3", "a.rdf"}) {
      ExportToString(image, name, {.merge_graphs = true});
      EXPECT_EQ(LinesOf(ExportToString(LoadFile(folder_ / name), "back.nq")), LinesOf(triples))
          << name;
    }
  }
}

TEST_F(ExportTest, GraphsAreSelectedOrMergedButNeverSilentlyDropped) {
  const std::string input = folder_.Write("in.nq",
                                          "<x:s> <x:p> <x:a> .\n<x:s> <x:p> <x:a> <x:g> .\n"
                                          "<x:s> <x:p> <x:b> <x:g> .\n<x:s> <x:p> <x:c> <x:h> .\n");
  for (const std::string third : {"spo", "cpso"}) {
    const Image image = LoadFile(input, {"pso", "pos", third});
    EXPECT_EQ(ExportToString(image, "a.nq", {.graph = "x:h"}), "<x:s> <x:p> <x:c> <x:h> .\n");
    EXPECT_EQ(ExportToString(image, "a.nt", {.graph = "default"}), "<x:s> <x:p> <x:a> .\n");
    EXPECT_EQ(ExportToString(image, "a.ttl", {.graph = "x:g"}),
              "<x:s> <x:p> <x:a> ,\n        <x:b> .\n");
    EXPECT_EQ(LinesOf(ExportToString(image, "a.nt", {.merge_graphs = true})).size(), 3);
    EXPECT_THROW(ExportToString(image, "b.nq", {.graph = "x:s"}), Error);
    EXPECT_THROW(ExportToString(image, "b.nq", {.index = "osp"}), Error);
    EXPECT_THROW(ExportToString(image, "b.txt"), UsageError);
    for (const std::string name : {"b.nt", "b.rdf", "b.hdt"}) {
      EXPECT_THROW(ExportToString(image, name), Error);
      EXPECT_FALSE(files_.Stat(folder_ / name));
    }
  }
}

TEST_F(ExportTest, AnUnrepresentableTermLeavesTheOldFile) {
  for (const char* object : {"\"\\u0000\"", "<<( <x:s> <x:p> <x:o> )>>", "\"a\"@en--rtl"}) {
    const Image image = LoadText(fmt::format("<x:s> <x:p> {} .\n", object));
    for (const std::string name : {"out/a.trix", "out/a.hdt"}) {
      folder_.Write(name, "old");
      EXPECT_THROW(ExportToString(image, name), Error) << object;
      EXPECT_EQ(folder_.Read(name), "old");
    }
    EXPECT_EQ(files_.List(folder_ / "out").size(), 2);
  }
}

TEST_F(ExportTest, ANewHdtFileNeverCoexistsWithTheOldSideIndex) {
  const Image image = LoadText("<urn:s> <urn:p> <urn:o> .\n");
  for (uint64_t operation = 0;; ++operation) {
    const TestFolder out(TestFolder::kInMemory);
    const std::string path = out.Write("a.hdt", "old");
    const std::string index = out.Write("a.hdt.index.v1-1", "of the old");
    FaultInjectingFileSystem files(out.path());
    files.Arm(Fault::kPowerCutKeepLastRename, operation);
    try {
      Job job(files, progress_, {1, kMinMemoryBytes, folder_ / "temp"});
      Export(job, image, {.output = path});
    } catch (const FileError&) {
      ASSERT_TRUE(files.triggered());
    }
    const bool finished = !files.triggered();
    files.Reboot();
    const bool replaced = out.Read("a.hdt") != "old";
    ASSERT_FALSE(replaced && files_.Stat(index)) << operation;
    ASSERT_TRUE(replaced || !finished);
    if (finished) break;
  }
}

TEST_F(ExportTest, WithoutLocksAnOutputFileRequiresIngotNoLock) {
  const Image image = LoadText("<urn:s> <urn:p> <urn:o> .\n");
  const TestFolder out;
  FaultInjectingFileSystem files(out.path());
  files.RefuseLocks();
  Job job(files, progress_, resources_);
  EXPECT_THROW(Export(job, image, {.output = out / "a.hdt"}), Error);
  EXPECT_TRUE(files_.List(out.path()).empty());
  setenv("INGOT_NO_LOCK", "1", 1);
  EXPECT_EQ(Export(job, image, {.output = out / "a.hdt"}).statements, 1);
  unsetenv("INGOT_NO_LOCK");
  EXPECT_EQ(files_.List(out.path()), std::vector<std::string>{"a.hdt"});
}

TEST_F(ExportTest, AfterAnyFaultTheFileIsTheOldOrTheCompleteNewOne) {
  const Image image = LoadText(RandomQuads(20));
  const std::string complete = ExportToString(image, "whole.nq");
  for (const Fault fault : {Fault::kShortWrite, Fault::kPowerCut, Fault::kPowerCutKeepNames}) {
    for (uint64_t operation = 0;; ++operation) {
      const std::string path = folder_.Write("out/a.nq", "old");
      FaultInjectingFileSystem faulty(folder_ / "out");
      Job job(faulty, progress_, {1, kMinMemoryBytes});
      faulty.Arm(fault, operation);
      try {
        Export(job, image, {.output = path});
        ASSERT_GT(operation, 0);
        break;
      } catch (const FileError&) {
        faulty.Reboot();
        const std::string found = folder_.Read("out/a.nq");
        EXPECT_TRUE(found == "old" || found == complete) << operation;
      }
    }
  }
}

TEST_F(ExportTest, SerdVerifiesWhatItCanAndNoticesADifference) {
  const Image image = LoadText(RandomQuads(6000) + "_:b1 <x:p> \"\\t\"^^<x:t> _:g .\n");
  for (const std::string name : {"a.nq", "a.trig.gz", "a.trix"}) {
    ExportToString(image, name, {.verify = true});
    EXPECT_EQ(report_.verified, name != "a.trix");
  }
  EXPECT_NE(messages_.find("does not read TriX"), std::string::npos);
  ExportToString(LoadText("<x:s> <x:p> \"a\"@en--ltr .\n"), "a.nq", {.verify = true});
  EXPECT_FALSE(report_.verified);

  StatementDigest digest;
  digest.Add({"<x:s>", "<x:p>", "<x:o>"});
  const auto read = [&](const char* text) {
    return VerifyWithSerd(job_, folder_.Write("b.nt", text), Syntax::kNTriples, digest);
  };
  EXPECT_EQ(read("<x:s> <x:p> <x:o> .\n"), "");
  EXPECT_THROW(read("<x:o> <x:p> <x:s> .\n"), Error);
  EXPECT_THROW(read("<x:s> <x:p> <x:o> .\n<x:s> oops\n"), Error);
}

}  // namespace
}  // namespace ingot
