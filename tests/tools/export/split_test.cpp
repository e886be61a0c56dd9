#include <algorithm>
#include <random>

#include "tests/support/fault_trials.h"
#include "tests/tools/export/export_fixture.h"

namespace ingot {
namespace {

// Returns quads in which components of up to four blank nodes have scattered labels. They are
// connected through every position, and some labels occur only inside triple terms.
std::string QuadsWithComponents(uint64_t seed, int count, bool triple_terms) {
  std::mt19937_64 random(seed);
  std::string text;
  for (int i = 0; i < count; ++i) {
    const uint64_t component = random() % static_cast<uint64_t>(count / 4);
    const auto resource = [&] {
      if (random() % 2 == 0) return fmt::format("<x:r{}>", random() % 50);
      return fmt::format("_:n{}", (component * 4 + random() % 4) * 7919 % 1'000'003);
    };
    std::string object = random() % 4 == 0 ? "\"no _:label here\"" : resource();
    while (triple_terms && random() % 3 == 0) {
      object = fmt::format("<<( {} <x:p> {} )>>", resource(), object);
    }
    const std::string subject = resource();
    const std::string graph = random() % 3 == 0 ? resource() : "";
    text += fmt::format("{} <x:p{}> {} {} .\n", subject, i % 7, object, graph);
  }
  return text;
}

class SplitTest : public ExportTest {
 protected:
  std::vector<std::string> Split(const Image& image, const std::string& name, uint64_t files,
                                 ExportOptions options = {}) {
    options.output = folder_ / ("out/deep/" + name);
    options.split = files;
    report_ = Export(job_, image, options);
    EXPECT_EQ(report_.files.size(), files);
    std::vector<std::string> texts;
    for (const std::string& path : report_.files) texts.push_back(ReadFile(files_, path));
    return texts;
  }

  // Checks that the files have the lines of `whole`, that they share no blank node, and that their
  // numbers of lines differ by at most `tolerance`.
  static void CheckFiles(const std::vector<std::string>& texts, const std::string& whole,
                         size_t tolerance) {
    Lines all;
    std::set<size_t> sizes;
    std::map<std::string, const std::string*> homes;
    for (const std::string& text : texts) {
      sizes.insert(LinesOf(text).size());
      all.merge(LinesOf(text));
      for (size_t at = 0; (at = text.find("_:a", at)) != std::string::npos; ++at) {
        const std::string label = text.substr(at, text.find(' ', at) - at);
        ASSERT_EQ(homes.emplace(label, &text).first->second, &text) << label;
      }
    }
    EXPECT_TRUE(all == LinesOf(whole));
    EXPECT_LE(*sizes.rbegin() - *sizes.begin(), tolerance);
  }
};

TEST(Interleaving, ListsEveryRowOnceAndKeepsTheOrderWithinADocument) {
  for (const uint64_t rows : {0U, 1U, 5U, 64U, 1000U, 4099U}) {
    for (const uint64_t documents : {1U, 2U, 3U, 7U, 100U}) {
      const Interleaving interleaving(rows, documents);
      std::set<uint64_t> seen;
      for (uint64_t document = 0; document < documents; ++document) {
        uint64_t at = interleaving.Start(document);
        for (uint64_t next_row = 0; at < interleaving.Start(document + 1);) {
          const auto [first_row, count] = interleaving.Locate(at);
          ASSERT_GE(first_row, next_row);
          for (next_row = first_row; next_row < first_row + count; ++next_row) {
            ASSERT_EQ(interleaving.Locate(at++).first_row, next_row);
            ASSERT_TRUE(next_row < rows && seen.insert(next_row).second);
          }
        }
        ASSERT_EQ(at, interleaving.Start(document + 1));
      }
      EXPECT_EQ(seen.size(), rows);
    }
  }
}

TEST_F(SplitTest, ComponentsStayTogetherAndTheBytesDoNotDependOnTheBudget) {
  for (uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    const Image image = LoadText(QuadsWithComponents(seed, 2000, seed % 2 == 0));
    ExportOptions options{.merge_graphs = seed == 2};
    if (seed == 3) options.graph = "default";
    const std::string whole = ExportToString(image, "whole.nq", options);
    const std::vector<std::string> texts = Split(image, "a.nq", 3 + seed, options);
    CheckFiles(texts, whole, 30);
    options.resolve = {.strategy = ResolveStrategy::kJoin,
                       .max_batch_rows = 333,
                       .tuning = {.max_fan_in = 4, .min_task_items = 500, .max_map_bytes = 3000}};
    EXPECT_TRUE(Split(image, "a.nq", 3 + seed, options) == texts);
  }
  EXPECT_EQ(messages_.find("connect"), std::string::npos) << messages_;
  EXPECT_NE(messages_.find("will read the statements 20 times"), std::string::npos) << messages_;
}

TEST_F(SplitTest, WithoutBlankNodesTheFilesAreEqualInStatementsAndAboutEqualInBytes) {
  std::string quads;
  for (int i = 0; i < 4001; ++i) {
    quads += fmt::format("<x:s{}> <x:p{}> \"{}\" .\n", i, i % 4, std::string(i % 4 ? 1 : 500, 'x'));
  }
  const std::vector<std::string> texts = Split(LoadText(quads), "a.nt", 4);
  CheckFiles(texts, quads, 1);
  const auto [least, most] = std::ranges::minmax(texts, {}, &std::string::size);
  EXPECT_LT(most.size(), least.size() * 5 / 4);
}

TEST_F(SplitTest, ALargeComponentGetsAFileOfItsOwnAndAWarning) {
  std::string quads;
  for (int i = 0; i < 300; ++i) {
    quads += fmt::format("_:n{0} <x:p> _:n{1} .\n_:m{0} <x:p> <x:o> .\n", i * 7 % 300,
                         (i + 1) * 7 % 300);
  }
  const Image image = LoadText(quads);
  const auto texts = Split(image, "a.nq", 4, {.resolve = {.tuning = {.max_map_bytes = 1000}}});
  CheckFiles(texts, ExportToString(image, "whole.nq"), 200);
  EXPECT_EQ(LinesOf(texts[0]).size(), 300);
  EXPECT_NE(messages_.find("connect 300 statements"), std::string::npos) << messages_;
}

TEST_F(SplitTest, EachFileIsACompleteDocumentEvenIfItIsEmpty) {
  const std::string ground = "<x:a> <x:p> <x:b> .\n<x:a> <x:p> <x:c> .\n<x:b> <x:p> <x:c> .\n";
  for (const std::string& quads : {std::string(), ground, QuadsWithComponents(1, 200, false)}) {
    const Image image = LoadText(quads);
    for (const std::string name :
         {"a.nq.gz", "b.trig.zst", "c.trix", "d.brf", "e.jsonld", "f.ttl", "g.rdf", "h.nt"}) {
      SCOPED_TRACE(name);
      const ExportOptions options{.merge_graphs = name >= "f", .verify = true};
      ExportToString(image, name, options);
      const ExportReport whole = report_;
      Split(image, name, 4, options);
      EXPECT_EQ(report_.files[3],
                folder_ / ("out/deep/" + name.substr(0, 1) + "-0004" + name.substr(1)));
      EXPECT_EQ(report_.verified, whole.verified);
      uint64_t statements = 0;
      for (const std::string& path : report_.files)
        statements += LoadFile(path).manifest().statements;
      EXPECT_EQ(statements, whole.statements);
      EXPECT_EQ(report_.statements, whole.statements);
    }
  }
}

TEST_F(SplitTest, EarlierFilesAreRemovedAndOthersAreReported) {
  const Image image = LoadText(QuadsWithComponents(1, 40, false));
  Split(image, "a.nq", 5);
  folder_.Write("out/deep/a-2024.nq", "not an export");
  Split(image, "a.nq", 2);
  EXPECT_EQ(files_.List(folder_ / "out/deep"),
            (std::vector<std::string>{"a-0001.nq", "a-0002.nq", "a-2024.nq"}));
  EXPECT_NE(messages_.find("such as a-2024.nq"), std::string::npos) << messages_;

  const FolderContent before = ContentOf(folder_ / "out/deep");
  EXPECT_THROW(Split(LoadText("<x:s> <x:p> \"\\u0000\" .\n"), "a.nq", 2, {.format = "trix"}),
               Error);
  EXPECT_THROW(Split(image, "a.nq", 10'000), UsageError);
  EXPECT_THROW(Split(image, "a.hdt", 2), UsageError);
  EXPECT_THROW(Split(image, "", 2), UsageError);
  EXPECT_THROW(Export(job_, image, {.split = 2}), UsageError);
  EXPECT_EQ(ContentOf(folder_ / "out/deep"), before);
}

TEST_F(SplitTest, AfterAnyFaultTheFilesAreOfOneExportAndTheFirstExistsOnlyWithAll) {
  const Image image = LoadText("<x:a> <x:p> <x:b> .\n<x:a> <x:p> <x:c> .\n<x:b> <x:p> <x:c> .\n");
  for (const Fault fault : {Fault::kNoSpace, Fault::kKill, Fault::kPowerCut,
                            Fault::kPowerCutKeepNames, Fault::kPowerCutKeepLastRename}) {
    bool struck = true;
    for (uint64_t operation = 0; struck; ++operation) {
      SCOPED_TRACE(operation);
      const TestFolder out(TestFolder::kInMemory);
      for (int file = 1; file <= 5; ++file) out.Write(fmt::format("a-000{}.nq", file), "old");
      FaultInjectingFileSystem faulty(out.path());
      Job job(faulty, progress_, {1, kMinMemoryBytes, folder_ / "temp"});
      const ExportOptions options{.output = out / "a.nq", .split = 3};
      faulty.Arm(fault, operation);
      try {
        Export(job, image, options);
      } catch (const Error&) {
        ASSERT_TRUE(faulty.triggered());
      }
      struck = faulty.triggered();
      faulty.Reboot();
      size_t old = 0;
      size_t complete = 0;
      for (const auto& [name, text] : ContentOf(out.path())) {
        if (name.starts_with('.')) continue;
        ASSERT_TRUE(text == "old" || text.ends_with(" .\n"));
        ++(text == "old" ? old : complete);
      }
      ASSERT_TRUE(old == 0 || complete == 0);
      ASSERT_EQ(files_.Stat(out / "a-0001.nq").has_value(), old == 5 || complete == 3);
      Export(job, image, options);
      ASSERT_EQ(files_.List(out.path()).size(), 3);
    }
  }
}

}  // namespace
}  // namespace ingot
