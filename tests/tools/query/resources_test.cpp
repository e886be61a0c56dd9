// Tests queries that span several blocks or batches, and queries at their resource limits.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <list>
#include <random>
#include <set>

#include "base/thread.h"
#include "base/units.h"
#include "tests/support/loader/test_image.h"
#include "tools/query/common/query_limits.h"

namespace ingot {
namespace {

constexpr int kNodes = 6000;

// A seeded graph in which each node has a number and up to three links.
struct Model {
  Model() {
    std::mt19937 random(1);
    for (int node = 0; node < kNodes; ++node) {
      numbers.push_back(static_cast<int>(random() % 2000) - 1000);
      trig += fmt::format(":n{} :number {} .\n", node, numbers.back());
      for (auto count = random() % 4; count > 0; --count) {
        const int target = static_cast<int>(random() % kNodes);
        links[node].insert(target);
        trig += fmt::format(":g{} {{ :n{} :link :n{} }}\n", random() % 3, node, target);
      }
    }
  }

  std::vector<int> numbers;
  std::vector<std::set<int>> links{kNodes};
  std::string trig;
};

const Model& TheModel() {
  static const Model model;
  return model;
}

const TestImage& TheImage() {
  static const TestImage image(TheModel().trig, {"pso", "pos", "literals"});
  return image;
}

std::string Repeated(const std::string& text, size_t count) {
  std::string repeated;
  while (count-- > 0) repeated += text;
  return repeated;
}

TEST(Query, JoinsAcrossBlocksAgreeWithAModelInAnyMemory) {
  const Model& model = TheModel();
  int64_t sum = 0;
  size_t rising = 0;
  size_t ends = 0;
  for (int node = 0; node < kNodes; ++node) {
    ends += model.links[node].empty() ? 1 : 0;
    for (const int next : model.links[node]) {
      rising += model.numbers[node] < model.numbers[next] ? 1 : 0;
      for (const int last : model.links[next]) sum += model.numbers[last];
    }
  }
  std::set<int> reached = {1, 2, 3, 4, 5, 6};
  for (std::vector<int> open(reached.begin(), reached.end()); !open.empty();) {
    const int node = open.back();
    open.pop_back();
    for (const int next : model.links[node]) {
      if (reached.insert(next).second) open.push_back(next);
    }
  }
  ASSERT_GT(reached.size(), 1000);
  const std::pair<std::string, int64_t> cases[] = {
      {"(SUM(?n) AS ?v) { ?a :link/:link/:number ?n }", sum},
      {"(COUNT(*) AS ?v) { ?a :number ?x ; :link ?b . ?b :number ?y FILTER(?x < ?y) }", rising},
      {"(COUNT(*) AS ?v) { ?a :number ?x OPTIONAL { ?a :link ?b } FILTER(!BOUND(?b)) }", ends},
      {"(COUNT(*) AS ?v) { ?a :number ?x FILTER NOT EXISTS { ?a ?p ?b FILTER isIRI(?b) } }", ends},
      {"(COUNT(DISTINCT ?b) AS ?v) { VALUES ?a { :n1 :n2 :n3 :n4 :n5 :n6 } ?a :link* ?b }",
       reached.size()},
      {"(COUNT(*) AS ?v) { ?a :number ?x FILTER(?x >= -10 && ?x < 10.0) }",
       std::ranges::count_if(model.numbers, [](int x) { return x >= -10 && x < 10; })},
  };
  for (const uint64_t bytes : {2 * kMiB, kGiB}) {
    MemoryAccount memory(bytes);
    for (const auto& [query, expected] : cases) {
      EXPECT_EQ(TheImage().InOrder("SELECT " + query, {.memory = &memory}),
                std::to_string(expected))
          << query;
    }
  }
}

TEST(Query, ThePlanStartsWithTheMostSelectivePattern) {
  const auto plan = [](const char* query) {
    return ExplainQuery(TheImage().image(), TestImage::Parse(query), {});
  };
  EXPECT_TRUE(
      plan("ASK { ?a :link ?b . ?b :number 7 }").starts_with("scan pos ?b <http://e/number>"));
  EXPECT_TRUE(plan("ASK { ?a :number ?n FILTER(?n > 995) }").starts_with("values ?n: "));
}

TEST(Query, ExternalAndInMemorySortsAgree) {
  const std::string query = "SELECT ?a ?n { ?a :number ?n } ORDER BY DESC(?n) CONCAT(STR(?a), '" +
                            std::string(300, '.') + "')";
  std::vector<int> numbers = TheModel().numbers;
  std::ranges::sort(numbers, std::greater());
  QueryReport report;
  const std::string expected = TheImage().InOrder(query, {}, &report);
  ASSERT_EQ(report.runs, 0);
  EXPECT_TRUE(expected.ends_with(" " + std::to_string(numbers.back())));
  const std::string first = TheImage().InOrder(query + " LIMIT 300");
  EXPECT_TRUE(expected.starts_with(first + " | "));
  EXPECT_TRUE(first.ends_with(" " + std::to_string(numbers[299])));

  const TestFolder temp;
  MemoryAccount memory(2 * kMiB);
  EXPECT_EQ(TheImage().InOrder(query, {.memory = &memory, .temp = temp.path()}, &report), expected);
  EXPECT_GT(report.runs, 4);
  EXPECT_TRUE(LocalFileSystem().List(temp.path()).empty());
}

// This pattern has more solutions than could ever be enumerated.
constexpr char kEndless[] = " { ?a :number ?x . ?b :number ?y . ?c :number ?z . ?d :number ?w }";

TEST(Query, AnEndlessQueryStopsAtEachKindOfLimit) {
  const TestImage& image = TheImage();
  const std::string all = std::string("SELECT *") + kEndless;
  const std::string count = std::string("SELECT (COUNT(*) AS ?n)") + kEndless;
  QueryReport report;
  image.InOrder(all + " LIMIT 5", {}, &report);
  EXPECT_TRUE(report.results == 5 && !report.truncated);
  image.InOrder(all, {.max_results = 7}, &report);
  EXPECT_TRUE(report.results == 7 && report.truncated);
  EXPECT_EQ(image.InOrder(std::string("ASK") + kEndless), "yes");
  EXPECT_THROW(image.InOrder(count, {.timeout_seconds = 0.02}), QueryTimeout);
  int polls = 0;
  EXPECT_THROW(image.InOrder(count, {.cancelled = [&] { return ++polls == 3; }}), Interrupted);
  MemoryAccount memory(2 * kMiB);
  EXPECT_THROW(image.InOrder(std::string("SELECT (COUNT(DISTINCT *) AS ?n)") + kEndless,
                             {.memory = &memory}),
               QueryOutOfMemory);
  EXPECT_EQ(memory.available(), memory.limit());
}

TEST(Query, ComputedTermsStreamInFixedMemory) {
  MemoryAccount memory(2 * kMiB);
  ResultSink ignore;
  const Query query = TestImage::Parse("SELECT (CONCAT(STR(?a), '" + std::string(1000, '.') +
                                       "') AS ?v) { ?a :number ?x }");
  EXPECT_EQ(RunQuery(TheImage().image(), query, {.memory = &memory}, ignore).results, kNodes);
}

TEST(Query, ALargeTermCountsAgainstTheMemoryOnlyWhereItIsRead) {
  const TestImage image(":a :p '" + std::string(3 * kMiB, 'x') + "' . :b :q :c .");
  MemoryAccount memory(2 * kMiB);
  EXPECT_EQ(image.InOrder("ASK { :b :q ?o }", {.memory = &memory}), "yes");
  EXPECT_THROW(image.InOrder("ASK { ?s ?p 'w' }", {.memory = &memory}), QueryOutOfMemory);
  EXPECT_EQ(memory.available(), memory.limit());
  QueryReport report;
  image.InOrder("SELECT ?o { :a :p ?o }", {}, &report);
  EXPECT_GT(report.peak_memory_bytes, 3 * (3 * kMiB));  // Decoded, cached and written.
}

TEST(Query, ThreadsShareAnImageAndAnAccount) {
  const std::string query = "SELECT ?x (COUNT(*) AS ?n) { ?a :link/:number ?x } GROUP BY ?x";
  const std::string expected = TheImage().Sorted(query);
  MemoryAccount memory(32 * kMiB);
  std::list<Thread> threads;
  while (threads.size() < 4) {
    threads.emplace_back(
        [&] { EXPECT_EQ(TheImage().Sorted(query, {.memory = &memory}), expected); });
  }
  threads.clear();  // Joins them.
  EXPECT_EQ(memory.available(), memory.limit());
}

TEST(Query, NestingRunsUpToItsLimitAndIsRejectedBeyond) {
  const TestImage image(":a :p :a .");
  struct Shape {
    const char* before;
    const char* open;
    const char* middle;
    const char* close;
    const char* after;
  };
  static constexpr Shape kShapes[] = {
      {"", "{", "?s :p ?o", "}", ""},
      {"", "?s :p ?o OPTIONAL {", "", "}", ""},
      {"", "?s :p ?o FILTER EXISTS {", "", "}", ""},
      {"", "?s :p ?o { SELECT * {", "", "} }", ""},
      {"FILTER(", "0 || 1 && 1 = 0 + 1 * IF(", "1", ", 1, 1)", ")"},
      {"?s :p ", "[ :p ", "?o", "]", ""},
      {":a ", "(", ":p", ")+", " ?o"},
      {":a ", "(:p/", ":p", ")?", " ?o"},
      {"FILTER isTRIPLE(", "<<( :a :p ", "1", ")>>", ")"},
  };
  for (const Shape& shape : kShapes) {
    const auto query = [&](size_t depth) {
      return fmt::format("ASK {{ {}{}{}{}{} }}", shape.before, Repeated(shape.open, depth),
                         shape.middle, Repeated(shape.close, depth), shape.after);
    };
    const size_t levels = std::max<size_t>(std::ranges::count(std::string(shape.open), '{'), 1);
    EXPECT_EQ(image.InOrder(query((kMaxQueryNesting - 2) / levels), {.timeout_seconds = 60}), "yes")
        << shape.open;
    EXPECT_THROW(image.InOrder(query(kMaxQueryNesting + 1)), LocatedError) << shape.open;
  }
  EXPECT_EQ(image.InOrder("ASK {" + Repeated("?s :p ?o . ", kMaxPlanDepth) + "}"), "yes");
  EXPECT_EQ(image.InOrder("ASK {" + Repeated(":a :p+ ?o . ", kMaxPlanDepth / 2) + "}"), "yes");
  EXPECT_THROW(image.InOrder("ASK {" + Repeated("?s :p ?o . ", kMaxPlanDepth + 1) + "}"),
               QueryTooComplex);
  EXPECT_EQ(image.InOrder("SELECT (0" + Repeated(" + 1", 10'000) + " AS ?v) {}"), "10000");
}

}  // namespace
}  // namespace ingot
