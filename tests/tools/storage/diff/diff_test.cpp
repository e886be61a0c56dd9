#include "tools/storage/diff/diff.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

#include "loader/load.h"
#include "tests/support/folders.h"
#include "tools/storage/diff/isomorphism.h"

namespace ingot {
namespace {

using Verdict = DiffReport::Verdict;
using Lines = std::set<std::string>;
using Edges = std::vector<std::pair<uint32_t, uint32_t>>;

struct Outcome {
  DiffReport report;
  std::string text;
};

// Returns options that force many tasks and passes, and treat nearly every component as large.
DiffOptions SmallLimits() {
  return {.max_map_range_terms = 7,
          .max_shared_component_bytes = 1024,
          .tuning = {.max_fan_in = 3, .min_task_items = 5}};
}

Outcome DiffOf(const std::string& first, const std::string& second,
               const DiffOptions& options = {}) {
  const TestFolder folder;
  Progress progress;
  Job job(LocalFileSystem(), progress, {2, kMinMemoryBytes, folder.path()});
  const auto load = [&](const std::string& name, const std::string& text) {
    uint64_t passed_over = 0;
    Load({.image = folder / name,
          .inputs = FindLoadInputs(job.files(), {folder.Write(name + ".nq", text)}, passed_over),
          .parse = {.shared_blank_nodes = true}},
         job);
    return Image::Open(job.files(), folder / name);
  };
  const std::unique_ptr<File> out = job.files().Create(folder / "out");
  const DiffReport report = Diff(job, load("a", first), load("b", second), options, out.get());
  out->Close();
  return {report, folder.Read("out")};
}

Lines LinesAfter(std::string_view sign, std::string_view text) {
  Lines lines;
  for (size_t end = 0; (end = text.find('\n') + 1) > 0; text.remove_prefix(end)) {
    if (text.starts_with(sign)) lines.emplace(text.substr(sign.size(), end - sign.size()));
  }
  return lines;
}

std::string Join(const Lines& lines) {
  return std::accumulate(lines.begin(), lines.end(), std::string());
}

std::vector<uint32_t> Shuffled(uint32_t count, std::mt19937& random) {
  std::vector<uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::shuffle(numbers, random);
  return numbers;
}

std::string Serialize(const Edges& edges, uint32_t nodes, uint32_t seed) {
  std::mt19937 random(seed);
  const std::vector<uint32_t> label = Shuffled(nodes, random);
  std::string text;
  for (const auto& [a, b] : edges) text += fmt::format("_:n{} <u:p> _:n{} .\n", label[a], label[b]);
  return text;
}

// Node 0 links to every node of several rings, so refinement cannot distinguish the rings.
Edges Wheel(const std::vector<uint32_t>& rings) {
  Edges edges;
  uint32_t first = 1;
  for (const uint32_t size : rings) {
    for (uint32_t i = 0; i < size; ++i) {
      edges.emplace_back(0, first + i);
      edges.emplace_back(first + i, first + (i + 1) % size);
    }
    first += size;
  }
  return edges;
}

TEST(Diff, ListsDifferencesButIgnoresBlankNodeLabels) {
  const struct {
    const char* first;
    const char* second;
    const char* listed;
  } cases[] = {
      {"", "", ""},
      {"<u:s> <u:p> _:a .\n", "", "- <u:s> <u:p> _:a .\n"},
      {"", "<u:s> <u:p> \"1\" <u:g> .\n", "+ <u:s> <u:p> \"1\" <u:g> .\n"},
      {"<u:s> <u:p> <u:s> <u:s> .\n", "<u:s> <u:p> <u:s> .\n",
       "- <u:s> <u:p> <u:s> <u:s> .\n+ <u:s> <u:p> <u:s> .\n"},
      {"_:a <u:p> _:b _:a .\n", "_:b <u:p> _:a _:b .\n", ""},
      {"_:a <u:p> _:b _:a .\n", "_:x <u:p> _:y _:y .\n",
       "- _:a <u:p> _:b _:a .\n+ _:x <u:p> _:y _:y .\n"},
      {"_:a <u:p> <u:o> .\n_:b <u:p> <u:o> .\n", "_:c <u:p> <u:o> .\n", "- _:b <u:p> <u:o> .\n"},
      {"_:a <u:p> <<( _:b <u:p> <<( _:a <u:p> \"x\" )>> )>> .\n",
       "_:y <u:p> <<( _:x <u:p> <<( _:y <u:p> \"x\" )>> )>> .\n", ""},
      {"_:a <u:p> <<( _:a <u:p> _:b )>> .\n", "_:a <u:p> <<( _:b <u:p> _:a )>> .\n",
       "- _:a <u:p> <<( _:a <u:p> _:b )>> .\n+ _:a <u:p> <<( _:b <u:p> _:a )>> .\n"},
      {"<u:s> <u:p> <<( _:a <u:p> \"x _:a y\" )>> .\n",
       "<u:s> <u:p> <<( _:b <u:p> \"x _:b y\" )>> .\n",
       "- <u:s> <u:p> <<( _:a <u:p> \"x _:a y\" )>> .\n"
       "+ <u:s> <u:p> <<( _:b <u:p> \"x _:b y\" )>> .\n"},
      // If the labels are the same, only the changed statements of a component are listed.
      {"_:a <u:p> \"1\" .\n_:a <u:q> \"2\" .\n", "_:a <u:p> \"1\" .\n_:a <u:q> \"3\" .\n",
       "- _:a <u:q> \"2\" .\n+ _:a <u:q> \"3\" .\n"},
  };
  for (const auto& [first, second, listed] : cases) {
    SCOPED_TRACE(first);
    const Outcome outcome = DiffOf(first, second);
    EXPECT_EQ(outcome.text, listed);
    EXPECT_EQ(outcome.report.verdict, *listed == 0 ? Verdict::kSame : Verdict::kDifferent);
  }
}

TEST(Diff, GivesTheSetDifferenceHoweverTheWorkIsDivided) {
  for (uint32_t seed = 0; seed < 3; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const auto pick = [&](uint32_t count) { return random() % count; };
    Lines only[2];
    std::string both[2];
    for (int i = 0; i < 150; ++i) {
      const std::string line =
          fmt::format("<u:s{}> <u:p{}> \"{}\" <u:g{}> .\n", pick(40), pick(3), i, pick(2));
      if (pick(4) == 0) {
        only[pick(2)].insert(line);
      } else {
        for (std::string& text : both) text += line;
      }
    }
    Edges edges;
    for (int i = 0; i < 40; ++i) edges.emplace_back(pick(80), pick(80));
    const Outcome outcome =
        DiffOf(both[0] + Join(only[0]) + Serialize(edges, 80, 1),
               both[1] + Join(only[1]) + Serialize(edges, 80, 2), SmallLimits());
    EXPECT_EQ(LinesAfter("- ", outcome.text), only[0]);
    EXPECT_EQ(LinesAfter("+ ", outcome.text), only[1]);
    EXPECT_EQ(outcome.report.only_in[1], only[1].size());
  }
}

TEST(Diff, MatchesLongListsAndWideStars) {
  constexpr uint32_t kNodes = 10'000;
  Edges edges;
  for (uint32_t i = 1; i < kNodes; ++i) edges.emplace_back(i < kNodes / 2 ? i - 1 : 0, i);
  EXPECT_EQ(DiffOf(Serialize(edges, kNodes, 1), Serialize(edges, kNodes, 2)).report.verdict,
            Verdict::kSame);
}

TEST(Diff, SearchesWhenRefinementIsInconclusive) {
  for (uint32_t seed = 0; seed < 4; ++seed) {
    const std::string wheel = Serialize(Wheel({3, 4, 5, 6}), 19, seed);
    EXPECT_EQ(DiffOf(wheel, Serialize(Wheel({6, 5, 4, 3}), 19, 9)).report.verdict, Verdict::kSame);
    EXPECT_EQ(DiffOf(wheel, Serialize(Wheel({6, 6, 3, 3}), 19, 9)).report.verdict,
              Verdict::kDifferent);
  }
}

TEST(Diff, ReportsUndecidedWhenTheSearchRunsOutOfSteps) {
  // Every order of the small rings has to be tried before the large ring reveals the difference.
  std::vector<uint32_t> rings(20, 3);
  const std::string first = Serialize(Wheel(rings), 61, 1);
  rings.pop_back();
  rings.back() = 6;
  const std::string second = Serialize(Wheel(rings), 61, 2);
  const DiffReport report = DiffOf(first, second, {.search_steps = 1}).report;
  EXPECT_EQ(report.verdict, Verdict::kUndecided);
  EXPECT_EQ(report.given_up, 1U);
  EXPECT_EQ(DiffOf(first + "<u:s> <u:p> <u:o> .\n", second, {.search_steps = 1}).report.verdict,
            Verdict::kDifferent);
}

// Each node has one outgoing and one incoming edge for each of two predicates, which is the hardest
// case for refinement.
diff::Component RandomRegular(uint32_t nodes, std::mt19937& random) {
  diff::Component component{.nodes = nodes};
  for (uint64_t predicate = 0; predicate < 2; ++predicate) {
    const std::vector<uint32_t> next = Shuffled(nodes, random);
    for (uint32_t node = 0; node < nodes; ++node) {
      component.uses.insert(component.uses.end(), {node, next[node]});
      component.EndStatement({1, 2 * predicate, 1, 0});
    }
  }
  return component;
}

bool IsomorphicByBruteForce(const diff::Component& first, const diff::Component& second) {
  std::vector<uint32_t> labels(first.nodes);
  std::iota(labels.begin(), labels.end(), 0);
  const std::string wanted = second.Serialize(labels);
  do {
    if (first.Serialize(labels) == wanted) return true;
  } while (std::ranges::next_permutation(labels).found);
  return false;
}

TEST(Diff, TheSearchAgreesWithTryingEveryLabelling) {
  std::mt19937 random(1);
  const Progress progress;
  int isomorphic = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const auto nodes = static_cast<uint32_t>(3 + trial % 3);
    const diff::Component first = RandomRegular(nodes, random);
    const diff::Component second =
        trial % 2 == 0 ? RandomRegular(nodes, random)
                       : diff::Component::Deserialize(first.Serialize(Shuffled(nodes, random)));
    const bool expected = IsomorphicByBruteForce(first, second);
    uint64_t steps = UINT64_MAX;
    ASSERT_EQ(diff::SearchIsomorphism(first, second, steps, progress),
              expected ? diff::SearchResult::kIsomorphic : diff::SearchResult::kDifferent);
    if (!expected) continue;
    ++isomorphic;
    ASSERT_EQ(diff::CanonicalFormOf(first).invariant, diff::CanonicalFormOf(second).invariant);
  }
  EXPECT_GT(isomorphic, 500);
  EXPECT_LT(isomorphic, 1000);
}

}  // namespace
}  // namespace ingot
