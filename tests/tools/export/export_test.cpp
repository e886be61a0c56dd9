#include "tools/export/export.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "format/rdf/vocabulary.h"
#include "tests/support/fault_injection.h"
#include "tests/tools/export/export_fixture.h"
#include "tools/export/verify.h"

namespace ingot {
namespace {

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

TEST_F(ExportTest, EveryResolveStrategyGivesTheSameDocument) {
  const std::string quads = RandomQuads(10'000);
  const Image image = LoadText(quads);
  ASSERT_EQ(LinesOf(ExportToString(image, "out.nq")), LinesOf(quads));
  for (const std::string name : {"out.nq", "out.trig", "out.nq.gz", "out.trig.zst"}) {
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

TEST_F(ExportTest, InferredStatementsAndTheirCopiesMoveToTheInferredGraph) {
  const std::string input = folder_.Write("in.trig", R"(
      @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
      <x:Cat> rdfs:subClassOf <x:Pet> . <x:tom> <http://www.w3.org/2002/07/owl#sameAs> <x:zed> .
      <x:g> { <x:tom> a <x:Cat> ; <x:owner> [] } <x:h> { <x:rex> a <x:Pet>, <x:Cat> })");
  const Image image = LoadFile(input, {"pso", "pos"}, "owl-horst-optimized");
  const Lines stated = LinesOf(ExportToString(image, "a.nq"));
  const Lines all = LinesOf(ExportToString(image, "a.nq", {.inferred = true}));
  for (const std::string graph : {"<x:new>", "<x:h>", "<x:tom>"}) {
    std::set<std::string> model(stated.begin(), stated.end());
    for (const std::string& line : all) {
      if (!stated.contains(line)) model.insert(line.substr(0, line.size() - 1) + graph + " .");
    }
    const Lines expected(model.begin(), model.end());
    ASSERT_TRUE(model.contains(fmt::format("<x:zed> {} <x:Pet> {} .", rdf::kType, graph)));
    for (const auto strategy : {ResolveStrategy::kFullDictionary, ResolveStrategy::kJoin}) {
      ExportOptions options{.inferred_graph = graph, .resolve = {0, strategy, 7}};
      EXPECT_EQ(LinesOf(ExportToString(image, "b.nq", options)), expected);
      const std::string trig = ExportToString(image, "b.trig", options);
      EXPECT_EQ(trig.find(graph + " {"), trig.rfind(graph + " {"));
      EXPECT_EQ(LoadFile(folder_ / "b.trig").manifest().statements, model.size());
      options.split = 2;
      options.output = folder_ / "c.nq";
      Export(job_, image, options);
      EXPECT_EQ(LinesOf(folder_.Read("c-0001.nq") + folder_.Read("c-0002.nq")), expected);
    }
  }
  for (const std::string name : {"d.nt", "d.ttl", "d.rdf", "d.hdt"}) {
    EXPECT_THROW(ExportToString(image, name, {.merge_graphs = true, .inferred_graph = "<x:new>"}),
                 UsageError);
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
