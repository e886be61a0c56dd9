#include "tools/storage/edit/edit.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "base/hash.h"
#include "format/image/image.h"
#include "format/image/index_names.h"
#include "format/image/lookup_tables.h"
#include "loader/build/image_transaction.h"
#include "loader/rewrite/remap_ids.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

using Texts = std::vector<std::string>;

constexpr Tuning kSmallTasks{.max_fan_in = 3, .min_task_items = 40};
constexpr const char* kWithBlankNodes =
    "@prefix : <urn:x:> .\n:a :p [ :q 1 ], <<( _:n :p <<( :a :p \"_:n <urn:x:p>\"^^:p )>> )>> .\n";
constexpr const char* kMoreBlankNodes =
    "@prefix : <urn:y:> .\n@prefix x: <urn:x:> .\n_:n x:p [], _:b1, \"2\"^^x:p, \"2\"^^x:o .\n";
constexpr const char* kOnlyInATripleTerm = "<urn:s> <urn:p> <<( _:n <urn:x:p> _:m )>> <urn:g> .\n";

std::string Replaced(std::string text, const std::string& from, const std::string& to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::vector<Row> RowsOf(Job& job, const Table& table) {
  std::vector<Row> rows;
  ForEachRow(job, table, [&](const Row& row) { rows.push_back(row); });
  return rows;
}

class Edit : public testing::Test {
 protected:
  Texts Files(const Texts& texts) {
    Texts paths;
    for (const std::string& text : texts) {
      const char* const syntax = text.starts_with('@') ? "ttl" : "nq";
      paths.push_back(folder_.Write(fmt::format("{}.{}", count_++, syntax), text));
    }
    return paths;
  }

  std::string NewName() { return folder_ / fmt::format("image{}", count_++); }

  TestLoad LoadOf(const std::string& image, const Texts& texts) {
    TestLoad load(image, Files(texts));
    load.plan.indexes = indexes_;
    load.plan.parse.shared_blank_nodes = shared_;
    load.resources.threads = 2;
    return load;
  }

  std::string FreshImage(const Texts& texts) {
    std::string image = NewName();
    LoadOf(image, texts).Run();
    return image;
  }

  LoadReport Append(const std::string& image, const Texts& texts) {
    TestLoad load = LoadOf(image, texts);
    load.plan.append = true;
    return load.WithSmallLimits(100).Run();
  }

  std::string Merged(const Texts& images) {
    LoadPlan plan{.image = NewName(), .images = images, .tuning = kSmallTasks};
    Load(plan, job_);
    return plan.image;
  }

  RemoveReport RemoveStatements(const std::string& image, const Texts& texts) {
    uint64_t skipped = 0;
    return Remove(Plan(image), FindLoadInputs(job_.files(), Files(texts), skipped),
                  {.shared_blank_nodes = shared_, .chunk_statements = 100}, job_);
  }

  static EditPlan Plan(const std::string& image) { return {.image = image, .tuning = kSmallTasks}; }

  static bool SameBytes(const std::string& a, const std::string& b) {
    return !ContentOf(a).empty() && ContentOf(a) == ContentOf(b);
  }

  TestFolder folder_{TestFolder::kInMemory};
  int count_ = 0;
  Texts indexes_{"cpso", "literals", "predicate-lists"};
  bool shared_ = false;
  Progress progress_;
  Job job_{LocalFileSystem(), progress_, {.threads = 2, .memory_bytes = kMinMemoryBytes}};
};

TEST_F(Edit, AppendingAndMergingAtAnyBoundaryEqualOneLoad) {
  const Texts texts{"",
                    RandomQuads(1, 400),
                    kWithBlankNodes,
                    RandomQuads(2, 300),
                    kOnlyInATripleTerm,
                    kMoreBlankNodes,
                    RandomQuads(1, 400)};
  for (const bool shared : {false, true}) {
    shared_ = shared;
    const std::string expected = FreshImage(texts);
    for (auto boundary = texts.begin() + 1; boundary != texts.end(); ++boundary) {
      SCOPED_TRACE(fmt::format("shared {}, cut {}", shared, boundary - texts.begin()));
      const std::string image = FreshImage({texts.begin(), boundary});
      const Texts rest(boundary, texts.end());
      EXPECT_TRUE(shared || SameBytes(Merged({image, FreshImage(rest)}), expected));
      Append(image, rest);
      EXPECT_TRUE(SameBytes(image, expected));
    }
  }
}

TEST_F(Edit, AppendingMakesAMissingImageAddsIndexesAndCountsDuplicates) {
  const std::string image = NewName();
  const std::string text = "<urn:s> <urn:p> <urn:o> .\n";
  indexes_ = {"osp"};
  Append(image, {text});
  indexes_ = {"spo"};
  EXPECT_EQ(Append(image, {text, kWithBlankNodes}).duplicates, 1);
  indexes_ = {"spo", "osp"};
  EXPECT_TRUE(SameBytes(image, FreshImage({text, kWithBlankNodes})));
}

TEST_F(Edit, BlankNodesStayDistinctFromSharedLabels) {
  const std::string text = "_:a0_n <urn:p> _:b1 .\n_:n <urn:p> <<( _:n <urn:p> _:b1 )>> .\n";
  shared_ = true;
  const std::string image = FreshImage({text});
  shared_ = false;
  const std::string plain = FreshImage({kWithBlankNodes});
  EXPECT_TRUE(SameBytes(Merged({plain, image, plain}),
                        FreshImage({kWithBlankNodes, text, kWithBlankNodes})));
  EXPECT_EQ(StatementsOf(Merged({image, image})).size(), 4);
  // Their scopes run from a1 to b12, on both sides of the label b1.
  Append(image, Texts(12, "_:n <urn:p> _:b1 .\n"));
  const Texts statements = StatementsOf(image);
  EXPECT_EQ(statements.size(), 14);
  EXPECT_EQ(std::ranges::count(statements, "_:b12_n <urn:p> _:b12_b1 "), 1);
  EXPECT_TRUE(std::ranges::is_sorted(statements));
}

TEST_F(Edit, RebuildingFromAnyOrderEqualsALoadWithThoseIndexes) {
  const Texts texts{RandomQuads(3, 300), kWithBlankNodes};
  indexes_ = AllIndexes();
  const std::string all = FreshImage(texts);
  indexes_ = {};
  const std::string image = FreshImage(texts);
  Rebuild(Plan(image), {.build = AllIndexes()}, job_);
  EXPECT_TRUE(SameBytes(image, all));
  for (const IndexOrder& order : kIndexOrders) {
    Rebuild(Plan(image), {.from = std::string(order.name)}, job_);
    EXPECT_TRUE(SameBytes(image, all)) << order.name;
  }
  Texts optional = AllIndexes();
  std::erase_if(optional, IsRequiredIndex);
  Rebuild(Plan(image), {.drop = optional}, job_);
  EXPECT_TRUE(SameBytes(image, FreshImage(texts)));
  EXPECT_THROW(Rebuild(Plan(image), {.drop = {"pos"}}, job_), UsageError);
  EXPECT_THROW(Rebuild(Plan(image), {.build = {"spo"}, .from = "ops"}, job_), Error);
}

TEST_F(Edit, ALostIndexIsRebuiltEvenAfterAnAttemptToReadIt) {
  const Texts texts{RandomQuads(4, 100)};
  const std::string image = FreshImage(texts);
  job_.files().Remove(Image::Open(job_.files(), image).Find("pso")->table().parts[0].path);
  EXPECT_THROW(Compact(Plan(image), job_), DamageError);
  EXPECT_THROW(Append(image, {kWithBlankNodes}), DamageError);
  Rebuild(Plan(image), {.build = {"pso"}}, job_);
  EXPECT_TRUE(SameBytes(image, FreshImage(texts)));
}

TEST_F(Edit, ReplacingEqualsALoadOfTheRenamedStatements) {
  const std::string text =
      RandomQuads(5, 300) +
      "<urn:p:0> <urn:p:0> \"1\"^^<urn:p:0> <urn:p:0> .\n<urn:s> <urn:p> \"1\"^^<urn:p:1> .\n"
      "_:n <urn:p> <<( <urn:p:0> <urn:p> <<( _:n <urn:p:0> \"a b\"^^<urn:p:0> )>> )>> .\n"
      "_:n <urn:p> <<( <urn:p:1> <urn:p> <urn:p:0> )>> .\n";
  const std::string quoted = "<urn:s> <urn:p> <<( <urn:s> <urn:p> \"a <urn:p:0> <a:>\" )>> .\n";
  for (const std::string iri : {"a:", "urn:z"}) {
    const std::string image = FreshImage({text, quoted});
    Replace(Plan(image), "urn:p:0", iri, job_);
    EXPECT_TRUE(SameBytes(image, FreshImage({Replaced(text, "urn:p:0", iri), quoted}))) << iri;
  }
}

TEST_F(Edit, ARejectedChangeLeavesNothingBehind) {
  const Texts texts{RandomQuads(6, 300) + "<urn:s> <urn:p> \"1\"^^<urn:type> .\n",
                    kOnlyInATripleTerm};
  const std::string image = FreshImage(texts);
  EditPlan plan = Plan(image);
  plan.recovery.interval_seconds = 0;
  const std::pair<const char*, const char*> rejected[] = {
      {"urn:s", "urn:p"},
      {"urn:s", "urn:s"},
      {"urn:s", "urn:type"},
      {"urn:s", "urn:x:p"},
      {"urn:no", "urn:new"},
      {"urn:s", "no iri"},
      {"urn:type", "http://www.w3.org/2001/XMLSchema#string"}};
  for (const auto& [from, to] : rejected) {
    EXPECT_THROW(Replace(plan, from, to, job_), Error) << to;
    EXPECT_FALSE(job_.files().Stat(image + ".ingot-work")) << to;
  }
  for (const char* const graph : {"", "urn:no", "urn:s"}) {
    EXPECT_THROW(Remove(plan, {}, {.graph = graph}, job_), Error) << graph;
    EXPECT_FALSE(job_.files().Stat(image + ".ingot-work")) << graph;
  }
  EXPECT_TRUE(SameBytes(image, FreshImage(texts)));
}

TEST_F(Edit, RemovingEqualsALoadOfTheRest) {
  std::set<std::string> all;
  const std::string image = FreshImage({RandomQuads(7, 600, &all), kWithBlankNodes});
  std::string removed = "<urn:new> <urn:p:0> <urn:s:1> .\n";
  std::string rest;
  for (const std::string& line : all) (Checksum(line) % 3 == 0 ? rest : removed) += line + " .\n";
  // The blank nodes of an input never match those of the image.
  EXPECT_EQ(RemoveStatements(image, {removed, kWithBlankNodes}).not_found, 4);
  EXPECT_TRUE(SameBytes(image, FreshImage({rest, kWithBlankNodes})));

  const std::string emptied = FreshImage({rest});
  RemoveStatements(emptied, {rest});
  EXPECT_TRUE(SameBytes(emptied, FreshImage({""})));
}

TEST_F(Edit, RemovingClosesTheGapInTheScopesOfBlankNodes) {
  const std::string image = FreshImage({kWithBlankNodes, kOnlyInATripleTerm, kMoreBlankNodes});
  Remove(Plan(image), {}, {.graph = "urn:g"}, job_);
  EXPECT_TRUE(SameBytes(image, FreshImage({kWithBlankNodes, kMoreBlankNodes})));

  const std::string other = FreshImage({"_:n <urn:p> <urn:o> .\n", kMoreBlankNodes});
  const std::string rest = FreshImage({kMoreBlankNodes});
  shared_ = true;
  RemoveStatements(other, {"_:a0_n <urn:p> <urn:o> .\n"});
  EXPECT_TRUE(SameBytes(other, rest));
}

TEST_F(Edit, StatusesAndSettingsAreKept) {
  const std::string fixed = "<urn:s> <urn:p> <urn:fixed> .\n";
  const std::string image = NewName();
  LoadPlan plan{.image = image, .settings = {{"id", "books"}}};
  uint64_t skipped = 0;
  plan.inputs = FindLoadInputs(job_.files(), Files({fixed}), skipped);
  plan.inputs[0].overrides =
      std::make_shared<InputOverrides>(InputOverrides{.status = Status::kReadOnly});
  Load(plan, job_);
  Append(image, {fixed, kWithBlankNodes});
  EXPECT_EQ(RemoveStatements(image, {fixed}).read_only, 1);
  Replace(Plan(image), "urn:fixed", "urn:a", job_);
  Rebuild(Plan(image), {.from = "cpso"}, job_);
  const Manifest manifest = Compact(Plan(Merged({image})), job_).after;
  EXPECT_EQ(manifest.statements, 4);
  EXPECT_EQ(manifest.read_only, 1);
  EXPECT_EQ(manifest.settings, plan.settings);
}

TEST_F(Edit, CompactingKeepsTheStatementsInLessSpace) {
  const std::string image = FreshImage({RandomQuads(8, 3000)});
  const Texts statements = StatementsOf(image);
  const EditReport report = Compact(Plan(image), job_);
  EXPECT_LT(ImageBytes(report.after), ImageBytes(report.before));
  EXPECT_EQ(report.after.indexes(), report.before.indexes());
  EXPECT_EQ(StatementsOf(image), statements);
}

TEST_F(Edit, IdTranslationDoesNotDependOnHowMuchOfTheMapFits) {
  const StoredImage image = StoredImage::Read(job_.files(), FreshImage({RandomQuads(9, 300)}));
  const uint64_t terms = image.manifest.terms();
  const IndexOrder& order = *FindIndexOrder("cpso");
  for (const bool preserves_order : {true, false}) {
    std::vector<Id> ids{kDefaultGraph};
    for (Id id = 1; id <= terms; ++id) {
      ids.push_back(ids.back() + 1 + (id < 100 ? 0 : Checksum("", id) >> (64 - id / 100 * 7 % 40)));
    }
    IdRemapping change{terms, ids.back(), preserves_order};
    if (!preserves_order) std::reverse(ids.begin() + 1, ids.end());
    int passes = 0;
    change.for_each_pair = [&](const IdRemapping::Visitor& take) {
      ++passes;
      for (Id id = 1; id <= terms; ++id) take(id, ids[id]);
    };
    std::vector<Row> expected = RowsOf(job_, image.Locate("cpso"));
    for (Row& row : expected) {
      IdStatement statement = order.ToStatement(row);
      for (Id& id : statement) id = ids[id];
      row = order.ToRow(statement, StatusOf(row.back()));
    }
    std::ranges::sort(expected);
    for (const uint64_t map_bytes : {0, 400, 1}) {
      passes = 0;
      Workspace workspace(job_, NewName(), {}, kSmallTasks);
      const auto runs = RemapIndexes(workspace, "a", {image.Locate("cpso")}, change, map_bytes);
      EXPECT_EQ(RowsOf(job_, MergeDistinct(workspace, "b", "", runs[0])), expected);
      EXPECT_EQ(passes > 1, map_bytes > 0);
    }
  }
}

TEST_F(Edit, PredicateListsHoldEachPairOnce) {
  const StoredImage image = StoredImage::Read(
      job_.files(),
      FreshImage({"<a:1> <a:2> <a:3> .\n<a:1> <a:2> <a:1> .\n<a:1> <a:4> <a:3> <a:4> .\n"
                  "<a:1> <a:2> <a:3> <a:4> .\n"}));
  const std::vector<Row> expected{
      {kSubject, 1, 2}, {kSubject, 1, 4}, {kObject, 1, 2}, {kObject, 3, 2}, {kObject, 3, 4}};
  EXPECT_EQ(RowsOf(job_, image.Locate(kPredicateListsTable)), expected);
}

TEST_F(Edit, LiteralsAreSortedByValue) {
  const auto typed = [](const char* text, const char* type) {
    return fmt::format("\"{}\"^^<http://www.w3.org/2001/XMLSchema#{}>", text, type);
  };
  const Texts ascending{typed("-INF", "float"),
                        typed("-10", "byte"),
                        typed("-.5", "decimal"),
                        typed("-0", "double"),
                        typed("0.1", "double"),
                        typed("0.1", "float"),
                        typed("+2", "integer"),
                        typed("010", "unsignedInt"),
                        typed("1e999", "double"),
                        typed("-99999999999999999999-01-01", "date"),
                        typed("-0044-03-15", "date"),
                        typed("2024-03-01T00:00:00+14:00", "dateTimeStamp"),
                        typed("2024-02-29T23:59:59.5", "dateTime"),
                        typed("2024-02-29T24:00:00Z", "dateTime"),
                        typed("2024-03-01-05:00", "date"),
                        typed("12024-01-01", "date")};
  Texts all{typed("NaN", "double"),
            typed("x", "integer"),
            typed("2023-02-29", "date"),
            typed("true", "boolean"),
            "\"1\"",
            "\"1\"^^<urn:integer>"};
  all.insert(all.end(), ascending.begin(), ascending.end());
  std::string text;
  for (const std::string& term : all) text += fmt::format("<urn:s> <urn:p> {} .\n", term);
  const Image image = Image::Open(job_.files(), FreshImage({text}));
  Dictionary dictionary(image);
  Texts found;
  for (const Row& row : RowsOf(job_, image.Find(kLiteralsTable)->table())) {
    found.emplace_back(dictionary.Term(row[2]));
  }
  EXPECT_EQ(found, ascending);
  EXPECT_EQ(LiteralRow(typed("2001-09-09T03:46:40+02:00", "dateTime"), 7),
            (Row{1, InstantKey(1'000'000'000), 7, 0}));
  EXPECT_EQ(NumberKey(-0.0), NumberKey(0));
}

TEST_F(Edit, UnfinishedWorkIsNeverResumedByAnotherChange) {
  indexes_ = {};
  const std::string second = "<urn:s> <urn:p> <urn:o> .\n";
  const FolderContent both = ContentOf(FreshImage({kWithBlankNodes, kMoreBlankNodes}));
  int rejections = 0;
  for (uint64_t operation = 0;; operation += 4) {
    const TestFolder folder(TestFolder::kInMemory);
    const std::string image = folder / "image";
    LoadOf(image, {kWithBlankNodes}).Run();
    FaultInjectingFileSystem files(folder.path());
    TestLoad load = LoadOf(image, {kMoreBlankNodes});
    load.plan.append = true;
    files.Arm(Fault::kKill, operation);
    if (load.RunForError(files).empty()) break;
    files.Reboot();
    TestLoad other = LoadOf(image, {second});
    other.plan.append = true;
    if (Contains(other.RunForError(), "--restart")) {
      ++rejections;
      load.Run();
      EXPECT_TRUE(ContentOf(image) == both) << operation;
    } else {
      EXPECT_EQ(std::ranges::count(StatementsOf(image), "<urn:s> <urn:p> <urn:o> "), 1)
          << operation;
    }
  }
  EXPECT_GT(rejections, 0);
}

}  // namespace
}  // namespace ingot
