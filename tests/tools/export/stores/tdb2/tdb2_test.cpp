#include <fmt/core.h>
#include <gtest/gtest.h>

#include <map>
#include <random>
#include <sstream>

#include "base/path.h"
#include "tests/support/loader/loading.h"
#include "tests/tools/export/stores/tdb2/tree_reader.h"
#include "tools/export/export_store.h"
#include "tools/export/stores/tdb2/terms/node_encoder.h"

namespace ingot::tdb2 {
namespace {

using Quad = std::array<std::string, 4>;

std::string Integer(std::string_view text) {
  return fmt::format("\"{}\"^^<http://www.w3.org/2001/XMLSchema#integer>", text);
}

// `graphs` has the graph names to choose from, where "" is the default graph.
std::set<Quad> SeededQuads(size_t count, const std::vector<std::string>& graphs) {
  std::mt19937 random(1);
  std::set<Quad> quads;
  while (quads.size() < count) {
    const uint64_t n = random() % 40;
    const std::string objects[] = {fmt::format("<urn:s{}>", n), fmt::format("\"{}\"@en", random()),
                                   Integer(fmt::format("{}", n)), Integer(fmt::format("0{}", n))};
    quads.insert({fmt::format("<urn:s{}>", random() % 30), fmt::format("<urn:p{}>", random() % 3),
                  objects[random() % 4], graphs[random() % graphs.size()]});
  }
  return quads;
}

std::string AsText(const std::set<Quad>& quads) {
  std::string text;
  for (const auto& [s, p, o, g] : quads) text += fmt::format("{} {} {} {} .\n", s, p, o, g);
  return text;
}

class Tdb2Test : public testing::Test {
 protected:
  void Load(const std::string& text, const char* name = "in.nq") {
    RemoveTree(LocalFileSystem(), folder_ / "source");
    TestLoad(folder_ / "source", {folder_.Write(name, text)}).Run();
  }

  StoreReport Write(ExportOptions options = {}, size_t threads = 1,
                    FileSystem& files = LocalFileSystem()) {
    if (options.output == "-") options.output = database_;
    if (options.jena_version.empty()) options.jena_version = "6.2";
    options.format = "tdb2";
    options.replace = true;
    Progress progress;
    Job job(files, progress, {threads, threads * kMinMemoryBytes});
    return ExportStore(job, Image::Open(files, folder_ / "source"), options);
  }

  std::string ErrorOf(ExportOptions options = {}) try {
    Write(std::move(options));
    return "";
  } catch (const Error& error) {
    EXPECT_FALSE(LocalFileSystem().Stat(database_) ||
                 LocalFileSystem().Stat(WorkPathOf(database_)));
    return error.what();
  }

  std::string Read(const std::string& name) const { return folder_.Read("db/Data-0001/" + name); }

  std::vector<Record> Tree(const std::string& name, size_t fields, size_t key_fields) const {
    return TreeReader(database_ + "/Data-0001/" + name, fields, key_fields).records();
  }

  // Finds each term by its hash, as Jena does, and compares all indexes. Returns their size.
  uint64_t ExpectToHold(const std::set<Quad>& quads) const {
    NodeEncoder encoder(JenaVersion::Parse("6.2"));
    const std::string entries = Read("nodes-data.obj");
    std::map<NodeHash, uint64_t> nodes;
    for (const Record& record : Tree("nodes", 3, 2)) nodes[{record[0], record[1]}] = record[2];
    std::set<uint64_t> used{0};
    const auto id_of = [&](const std::string& term) {
      if (const auto value = encoder.Inline(term)) return value->id;
      const uint64_t id = nodes.at(encoder.Hash(term));
      std::string entry;
      encoder.AppendEntry(term, entry);
      EXPECT_EQ(entries.substr(id, entry.size()), entry);
      return *used.insert(id).first;
    };
    uint64_t statements = 0;
    for (const std::string name :
         {"SPO", "POS", "OSP", "GSPO", "GPOS", "GOSP", "POSG", "OSPG", "SPOG"}) {
      std::set<Record> expected;
      for (const Quad& quad : quads) {
        const bool is_triple = quad[3].empty() || quad[3].starts_with("<urn:x-arq:DefaultGraph");
        if (is_triple != (name.size() == 3)) continue;
        Record record;
        for (const char letter : name)
          record.push_back(id_of(quad[std::string("SPOG").find(letter)]));
        expected.insert(record);
      }
      EXPECT_TRUE(std::ranges::equal(Tree(name, name.size(), name.size()), expected)) << name;
      if (name.starts_with("SPO")) statements += expected.size();
    }
    EXPECT_EQ(used.size(), nodes.size()) << "The node table has unused terms.";
    return statements;
  }

  TestFolder folder_{TestFolder::kInMemory};
  std::string database_ = folder_ / "db";
};

constexpr Tuning kSmallLimits{.max_fan_in = 2, .min_task_items = 50, .max_map_bytes = 0};

TEST_F(Tdb2Test, HoldsTriplesQuadsOrBothWithTheSameBytesUnderAnyLimits) {
  for (const std::vector<std::string>& graphs :
       {std::vector<std::string>{""}, {"<urn:s1>", "<urn:g>"}, {"", "<urn:g>"}}) {
    const std::set<Quad> quads = SeededQuads(2000, graphs);
    Load(AsText(quads));
    const StoreReport report = Write();
    EXPECT_EQ(report.statements, ExpectToHold(quads));
    EXPECT_GT(report.merged_statements, 0);
    EXPECT_EQ(report.statements + report.merged_statements, quads.size());
    EXPECT_EQ(report.changed_literals, 40);
    const FolderContent content = ContentOf(database_);
    Write({.resolve = {.tuning = kSmallLimits}}, 3);
    EXPECT_TRUE(ContentOf(database_) == content);
  }
}

TEST_F(Tdb2Test, AnEmptyImageGivesAnEmptyDatabase) {
  Load("");
  EXPECT_EQ(Write().statements, 0);
  EXPECT_EQ(ExpectToHold({}), 0);
}

TEST_F(Tdb2Test, TheGraphOptionsSelectStatementsAndOnlyTheirTerms) {
  const std::set<Quad> quads = SeededQuads(300, {"", "<urn:g>", "<urn:h>"});
  Load(AsText(quads));
  std::set<Quad> one_graph;
  std::set<Quad> merged;
  for (const Quad& quad : quads) {
    if (quad[3] == "<urn:g>") one_graph.insert(quad);
    merged.insert({quad[0], quad[1], quad[2], ""});
  }
  Write({.graph = "urn:g"});
  ExpectToHold(one_graph);
  Write({.merge_graphs = true});
  ExpectToHold(merged);
}

TEST_F(Tdb2Test, InferredStatementsGoToTheirOwnGraphWithTheCopiesOfSameAs) {
  const std::string same_as = "<http://www.w3.org/2002/07/owl#sameAs>";
  TestLoad load(folder_ / "source", {folder_.Write("in.nt", "<urn:a> <urn:p> <urn:c> .\n<urn:a> " +
                                                                same_as + " <urn:b> .")});
  load.plan.inference.ruleset = "owl-horst";
  load.Run();
  std::set<Quad> explicit_quads{{"<urn:a>", "<urn:p>", "<urn:c>", ""},
                                {"<urn:a>", same_as, "<urn:b>", ""}};
  Write();
  ExpectToHold(explicit_quads);

  Progress progress;
  Job job(LocalFileSystem(), progress, {1, kMinMemoryBytes});
  Export(job, Image::Open(job.files(), folder_ / "source"),
         {.output = folder_ / "all.nt", .inferred = true});
  for (const std::string graph : {"<urn:new>", "<urn:c>"}) {
    std::set<Quad> expected = explicit_quads;
    std::istringstream words(folder_.Read("all.nt"));
    for (Quad quad; words >> quad[0] >> quad[1] >> quad[2] >> quad[3];) {
      quad[3] = "";
      if (!explicit_quads.contains(quad)) expected.insert({quad[0], quad[1], quad[2], graph});
    }
    ASSERT_TRUE(expected.contains({"<urn:b>", "<urn:p>", "<urn:c>", graph}));
    EXPECT_EQ(Write({.inferred_graph = graph}).statements, expected.size());
    ExpectToHold(expected);
  }
}

TEST_F(Tdb2Test, JenasNamesForTheDefaultGraphMeanTheDefaultGraph) {
  const std::string first = "<urn:x-arq:DefaultGraph>";
  const std::string second = "<urn:x-arq:DefaultGraphNode>";
  const std::set<Quad> quads{{first, "<urn:p>", second, ""},
                             {first, "<urn:p>", second, first},
                             {second, "<urn:p>", first, second},
                             {second, "<urn:p>", first, "<urn:g>"}};
  Load(AsText(quads));
  const StoreReport report = Write();
  EXPECT_EQ(ExpectToHold(quads), 3);
  EXPECT_EQ(report.merged_statements, 1);
  EXPECT_EQ(report.warnings.back().count, 2);
}

TEST_F(Tdb2Test, WhatItCannotHoldIsAnErrorThatLeavesNothing) {
  Load("<urn:a> <urn:p> <urn:b> <urn:x-arq:UnionGraph> .");
  EXPECT_PRED2(Contains, ErrorOf(), "reserves that name");
  Load("<urn:a> <urn:p> \"x\"@ar--ltr .\n<urn:b> <urn:p> \"x\"@ar--rtl .");
  EXPECT_PRED2(Contains, ErrorOf(), "\"x\"@ar--ltr\n  \"x\"@ar--rtl");
  EXPECT_PRED2(Contains, ErrorOf({.jena_version = "4.5"}), "5.4");
  EXPECT_PRED2(Contains, ErrorOf({.jena_version = "5"}), "--jena-version");
  EXPECT_PRED2(Contains, ErrorOf({.output = folder_ / "source/db"}), "inside the image");
}

TEST_F(Tdb2Test, ForceSparesBackupsAndSettings) {
  Load("");
  Write();
  folder_.Write("db/tdb.lock", "1");
  for (const std::string name : {"Backups/1.nq.gz", "Data-0001/tdb.cfg", "stats.opt"}) {
    const std::string path = folder_.Write("db/" + name, "mine");
    EXPECT_THROW(Write(), Error) << name;
    EXPECT_EQ(folder_.Read("db/" + name), "mine");
    LocalFileSystem().Remove(path);
  }
  EXPECT_NO_THROW(Write());
}

TEST_F(Tdb2Test, WritesPrefixesAndStatistics) {
  Load("@prefix a: <urn:x:> . @prefix b: <urn:x:> . a:1 a a:C, a:D ; a:p 1 . a:2 a a:D .",
       "in.ttl");
  Write();
  const std::vector<Record> prefixes = Tree("GPU", 3, 3);
  ASSERT_EQ(prefixes.size(), 2);
  EXPECT_EQ(prefixes[0][2], prefixes[1][2]);
  EXPECT_EQ(Read("prefixes-data.obj").substr(prefixes[1][1] + 3, 1), "b");
  EXPECT_EQ(Tree("prefixes", 3, 2).size(), 4);
  EXPECT_PRED2(
      Contains, Read("stats.opt"),
      fmt::format("(meta (count 4))\n  ((VAR {0} <urn:x:D>) 2)\n  ((VAR {0} <urn:x:C>) 1)\n"
                  "  ({0} 3)\n  (<urn:x:p> 1)\n",
                  "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"));
}

// The second attempt has other limits, so it must follow the plans of the first.
TEST_F(Tdb2Test, AFaultAtAnyOperationResumesToTheSameDatabase) {
  Load(AsText(SeededQuads(200, {"", "<urn:g>"})));
  int attempts = 0;
  FaultTrials trials{.before = {{"Data-0002/SPO.dat", "old"}}, .stride = 61};
  trials.run = [&](FileSystem& files, const std::string& path) {
    const Tuning tuning = ++attempts % 3 == 0 ? Tuning() : kSmallLimits;
    Write({.output = path, .recovery = {.interval_seconds = 0}, .resolve = {.tuning = tuning}}, 1,
          files);
  };
  for (const Fault fault : {Fault::kIoError, Fault::kShortWrite, Fault::kPowerCut}) {
    EXPECT_EQ(trials.FirstViolation(fault), "") << static_cast<int>(fault);
  }
}

}  // namespace
}  // namespace ingot::tdb2
