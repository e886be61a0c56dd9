#include "tools/export/stores/nativestore/nativestore.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "format/rdf/vocabulary.h"
#include "runtime/run_resumable.h"
#include "tests/support/fault_trials.h"
#include "tests/support/loader/loading.h"
#include "tests/support/loader/test_image.h"
#include "tests/tools/export/stores/nativestore/store_reader.h"
#include "tools/export/export_store.h"

namespace ingot::nativestore {
namespace {

using Quad = std::array<std::string, 4>;
using Quads = std::set<Quad>;

constexpr Tuning kSmallTasks{.max_fan_in = 3, .min_task_items = 16, .max_map_bytes = 0};

// Namespaces are prefixes of each other, and some datatypes are also terms of statements.
Quads RandomStatements(uint64_t seed, size_t count) {
  std::mt19937_64 random(seed);
  const auto pick = [&](std::initializer_list<std::string> choices) {
    return choices.begin()[random() % choices.size()];
  };
  const auto text = [&](std::initializer_list<std::string> pieces) {
    std::string joined;
    for (uint64_t left = random() % 6; left > 0; --left) joined += pick(pieces);
    return joined;
  };
  const auto iri = [&] { return "<x:" + text({"a", "b", "/", "#", ":", "😀"}) + ">"; };
  const auto node = [&] { return pick({iri(), iri(), "_:b" + text({"0", "1"})}); };
  const auto literal = [&] {
    const std::string quoted = '"' + text({"a", "1", "é", "\\n", "\\\"", "\\u0000"}) + '"';
    return quoted + pick({"", "@en", "@en-gb", "^^" + iri(), "^^" + std::string(xsd::kInteger)});
  };
  Quads quads;
  while (quads.size() < count) {
    quads.insert({node(), pick({"<x:a>", "<x:p>", iri()}),
                  pick({node(), literal(), literal(), std::string(xsd::kString)}),
                  pick({"", "", "<x:g>", node()})});
  }
  return quads;
}

std::string Trig(const Quads& quads) {
  std::string text;
  for (const auto& [s, p, o, g] : quads) text += fmt::format("{} {{ {} {} {} }}\n", g, s, p, o);
  return text;
}

std::vector<std::string> Lines(const Quads& quads) {
  std::vector<std::string> lines;
  for (const auto& [s, p, o, g] : quads) lines.push_back(fmt::format("{} {} {} {}", s, p, o, g));
  std::ranges::sort(lines);
  return lines;
}

Quads InGraph(const Quads& quads, const std::string& graph) {
  Quads moved;
  for (const auto& [s, p, o, g] : quads) moved.insert({s, p, o, graph});
  return moved;
}

Quads Without(Quads quads, const Quads& others) {
  std::erase_if(quads, [&](const Quad& quad) { return others.contains(quad); });
  return quads;
}

StoreReport WriteTo(FileSystem& files, const std::string& path, const TestImage& image,
                    ExportOptions options, const Resources& resources = {1, kMinMemoryBytes}) {
  Progress progress;
  Job job(files, progress, resources);
  options.output = path;
  options.format = "nativestore";
  return ExportStore(job, image.image(), options);
}

struct Written {
  explicit Written(const TestImage& image, const ExportOptions& options = {},
                   const Resources& resources = {1, kMinMemoryBytes})
      : report(WriteTo(LocalFileSystem(), folder / "db", image, options, resources)) {}

  StoreContent Read() const { return StoreContent::Read(folder / "db"); }
  uint64_t Warnings(const std::string& kind) const {
    const auto found = std::ranges::find(report.warnings, kind, &StoreWarning::kind);
    return found == report.warnings.end() ? 0 : found->count;
  }

  TestFolder folder{TestFolder::kInMemory};
  StoreReport report;
};

// Checks also that a refused export leaves nothing behind.
std::string RefusalOf(const std::string& trig) {
  const TestFolder folder(TestFolder::kInMemory);
  try {
    WriteTo(LocalFileSystem(), folder / "db", TestImage(trig), {.recovery = {0}});
  } catch (const Error& error) {
    EXPECT_TRUE(LocalFileSystem().List(folder.path()).empty());
    return error.what();
  }
  return "";
}

TEST(NativeStore, HoldsExactlyTheStatementsOfTheImage) {
  uint64_t overflow_buckets = 0;
  for (const size_t count : {0U, 1U, 2U, 40U, 300U, 1200U}) {
    SCOPED_TRACE(count);
    const Quads quads = RandomStatements(count, count);
    const Written store(TestImage(Trig(quads)), {.resolve = {.tuning = kSmallTasks}});
    const StoreContent content = store.Read();
    EXPECT_EQ(content.explicit_statements, Lines(quads));
    EXPECT_EQ(store.report.statements, count);
    overflow_buckets += content.overflow_buckets;
  }
  EXPECT_GT(overflow_buckets, 0U);
}

TEST(NativeStore, HasTheSameBytesWhateverTheResourcesAndTheIndexesOfTheImage) {
  const std::string trig = Trig(RandomStatements(1, 1500));
  const std::string inferred = Trig(RandomStatements(2, 200));
  const TestImage image(trig, {"pso", "pos"}, inferred);
  const TestImage with_spo(trig, {"pso", "pos", "spo"}, inferred);
  for (const bool with_inferred : {false, true}) {
    const auto bytes = [&](const TestImage& from, const Tuning& tuning, const Resources& limits) {
      const Written store(from, {.inferred = with_inferred, .resolve = {.tuning = tuning}}, limits);
      return ContentOf(store.folder / "db");
    };
    const FolderContent expected = bytes(image, {}, {1, kMinMemoryBytes});
    EXPECT_TRUE(bytes(image, kSmallTasks, {3, kMinMemoryBytes}) == expected);
    EXPECT_TRUE(bytes(with_spo, {.min_task_items = 1}, {8, kGiB}) == expected);
  }
}

TEST(NativeStore, HasOnlyTheSelectedStatementsAndTheirValues) {
  const Quads stated = RandomStatements(3, 300);
  Quads inferred = Without(RandomStatements(4, 200), stated);
  inferred.insert({"<x:s>", "<x:p>", "\"1\"^^<y:new>", ""});
  const TestImage image(Trig(stated), {"pso", "pos"}, Trig(inferred));
  const auto check = [&](ExportOptions options, const Quads& expected, const Quads& as_inferred) {
    for (const Tuning& tuning : {Tuning(), kSmallTasks}) {
      options.resolve.tuning = tuning;
      const Written store(image, options);
      const StoreContent content = store.Read();
      EXPECT_EQ(content.explicit_statements, Lines(expected));
      EXPECT_EQ(content.inferred_statements, Lines(Without(as_inferred, expected)));
    }
  };
  check({}, stated, {});
  check({.inferred = true}, stated, inferred);
  check({.merge_graphs = true, .inferred = true}, InGraph(stated, ""), InGraph(inferred, ""));
  Quads in_one_graph = stated;
  std::erase_if(in_one_graph, [](const Quad& quad) { return quad[3] != "<x:g>"; });
  check({.graph = "x:g"}, in_one_graph, {});
  // The second graph is not a term of the image, but it is a datatype.
  for (const char* graph : {"<x:g>", "<y:new>"})
    check({.inferred_graph = graph}, stated, InGraph(inferred, graph));
}

TEST(NativeStore, CountsTheStatementsThatMerge) {
  const Written store(TestImage(":s :p :o . :g { :s :p :o, :p }"), {.merge_graphs = true});
  EXPECT_EQ(store.report.statements, 2U);
  EXPECT_EQ(store.report.merged_statements, 1U);
}

TEST(NativeStore, TakesMoreNamespacesDatatypesAndGraphsThanItsCachesHold) {
  Quads quads;
  for (int i = 0; i < 17000; ++i) {
    quads.insert({"<x:s>", i % 2 == 0 ? "<x:p>" : "<x:q>",
                  fmt::format("\"{:05}\"^^<x:{}/{}>", i % 9000, i % 3000 / 2, i % 2),
                  fmt::format("<x:{}/{}>", i, i % 2)});
  }
  quads.insert({"<x:s>", "<x:r>", "<x:o>", "<x:0/0>"});
  const std::string large(300000, 'a');
  quads.insert({"<x:" + large + "/a>", "<x:" + large + "/b>",
                '"' + large + large + "\"^^<x:" + large + "/c>", ""});
  EXPECT_TRUE(Written(TestImage(Trig(quads))).Read().explicit_statements == Lines(quads));
}

TEST(NativeStore, KeepsThePrefixes) {
  const Written store(TestImage("PREFIX é: <x:😀>"));
  EXPECT_EQ(store.Read().prefixes,
            (std::map<std::string, std::string>{
                {"", "http://e/"}, {"xsd", std::string(xsd::kNamespace)}, {"é", "x:😀"}}));
}

TEST(NativeStore, WarnsOfWhatQueriesWouldMiss) {
  const Written store(TestImage(R"(
      :s :p "a"@en, "a"@en-GB, "b"@zh-Hant . :t :p "a"@en-GB .
      <http://rdf4j.org/schema/rdf4j#nil> { :s :p :o } :g { :s :p :o })"));
  EXPECT_EQ(store.Warnings("lower_case_tags"), 2U);
  EXPECT_EQ(store.Warnings("reserved_graph_names"), 1U);
}

TEST(NativeStore, RefusesWhatRdf4jCannotHold) {
  EXPECT_TRUE(Contains(RefusalOf(":s :p <<( :a :b :c )>> ."), "a triple term"));
  EXPECT_TRUE(Contains(RefusalOf(":s :p 'a'@ar--rtl ."), "a base direction"));
  std::string tag = "abc";
  while (tag.size() < 127) tag += "-a";
  EXPECT_EQ(RefusalOf(":s :p 'a'@" + tag + " ."), "");
  EXPECT_TRUE(Contains(RefusalOf(":s :p 'a'@" + tag + "b ."), "more than 127 characters"));
  const std::string name(65533, 'a');
  EXPECT_EQ(RefusalOf("<x:" + name + "> { :s :p :o }"), "");
  EXPECT_TRUE(Contains(RefusalOf("<x:a" + name + "> { :s :p :o }"), "more than 65535 bytes"));
}

TEST(NativeStore, IgnoresUnsupportedTermsThatAreNotSelected) {
  const TestImage image(":g { :s :p :o } :h { :s :p <<( :a :b :c )>> }");
  EXPECT_EQ(Written(image, {.graph = "http://e/g"}).Read().values, 5U);
}

TEST(NativeStore, RefusesTooManyValuesBeforeItWritesAFile) {
  // There are three terms, two namespaces and a datatype.
  const TestImage image(":s :p 1 .");
  for (const uint64_t limit : {2U, 5U, 6U}) {
    Progress progress;
    Job job(LocalFileSystem(), progress, {1, kMinMemoryBytes});
    Workspace workspace(job);
    StoreFolder folder(workspace);
    const StoreSource source{image.image(),
                             Selection::All(*image.image().Find("pos"), *FindIndexOrder("pos"))};
    try {
      WriteNativeStore(workspace, source, "db", folder, limit);
      EXPECT_EQ(limit, 6U);
    } catch (const JobRejectedError& error) {
      EXPECT_TRUE(Contains(error.what(), fmt::format("have at least {}.", limit + 1)));
      EXPECT_FALSE(job.files().Stat(folder.path()));
    }
  }
}

TEST(NativeStore, ForceReplacesWhatAServerMadeAndNothingElse) {
  const TestImage image(":s :p :o .");
  const Written store(image);
  const auto replace = [&] {
    WriteTo(LocalFileSystem(), store.folder / "db", image, {.replace = true});
  };
  const FolderContent fresh = ContentOf(store.folder / "db");
  for (const char* name : {"txn-status", "lock/locked", "triples-cosp.dat", "value-store-wal/a"})
    store.folder.Write(std::string("db/") + name, "");
  {
    const auto lock = LocalFileSystem().Lock(store.folder / "db/lock/locked");
    EXPECT_THROW(replace(), Error);
  }
  replace();
  EXPECT_TRUE(ContentOf(store.folder / "db") == fresh);
  store.folder.Write("db/triples-notes.txt", "");
  EXPECT_THROW(replace(), Error);
}

// The export has an id map, and most stages have several tasks.
TEST(NativeStoreFaults, AnyFaultResumesToTheSameStore) {
  const TestImage image(Trig(RandomStatements(5, 110)), {"pso", "pos"}, ":a :b :c .");
  const ExportOptions options{.recovery = {0}, .resolve = {.tuning = {.min_task_items = 100}}};
  const FaultTrials trials{
      .run = [&](FileSystem& files,
                 const std::string& path) { WriteTo(files, path, image, options); },
      .twice = true,
      .stride = 13};
  for (const Fault fault : {Fault::kIoError, Fault::kNoSpace, Fault::kShortWrite, Fault::kKill,
                            Fault::kPowerCut, Fault::kPowerCutKeepNames}) {
    EXPECT_EQ(trials.FirstViolation(fault), "") << static_cast<int>(fault);
  }
}

TEST(NativeStoreFaults, AResumedExportMayHaveOtherResources) {
  const TestImage image(Trig(RandomStatements(6, 200)), {"pso", "pos"}, ":a :b :c .");
  const FolderContent expected = ContentOf(Written(image).folder / "db");
  const TestFolder folder(TestFolder::kInMemory);
  FaultInjectingFileSystem files(folder.path());
  // Each attempt finishes a few tasks.
  uint64_t attempts = 0;
  for (; !files.Stat(folder / "db"); ++attempts) {
    ASSERT_LT(attempts, 1000U);
    const Tuning tuning = attempts % 2 == 0 ? kSmallTasks : Tuning{.min_task_items = 50};
    files.Arm(Fault::kKill, 100);
    try {
      WriteTo(files, folder / "db", image, {.recovery = {0}, .resolve = {.tuning = tuning}},
              {1 + attempts % 3, kMinMemoryBytes << attempts % 2});
    } catch (const Error&) {
      if (!files.triggered()) throw;
    }
    files.Reboot();
  }
  EXPECT_GT(attempts, 10U);
  EXPECT_TRUE(ContentOf(folder / "db") == expected);
}

}  // namespace
}  // namespace ingot::nativestore
