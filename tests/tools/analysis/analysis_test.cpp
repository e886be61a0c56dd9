// What can't be reached from the command line. The models are in the Python files beside this.

#include <gtest/gtest.h>

#include <csignal>
#include <random>

#include "tests/support/loader/test_image.h"
#include "tools/analysis/class_diagram.h"
#include "tools/analysis/draw/graphviz.h"
#include "tools/analysis/scan/marks.h"
#include "tools/analysis/structure/formats.h"
#include "tools/analysis/summary/check.h"
#include "tools/analysis/summary/write.h"

namespace ingot::analysis {
namespace {

constexpr SummaryKind kKinds[] = {SummaryKind::kBaseline, SummaryKind::kRefined};
constexpr char kSubClassOf[] = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";

class Generator {
 public:
  explicit Generator(unsigned seed) : random_(seed) {}

  std::string Graph(size_t resources, size_t triples) {
    std::string text;
    for (size_t i = 0; i < triples; ++i) {
      const std::string subject = Chance(10) ? Class() : Name(":r", resources);
      if (Chance(25)) {
        text += subject + " a " + Class();
      } else if (Chance(12)) {
        text += Class() + " " + kSubClassOf + " " + Class();
      } else {
        text += subject + " " + Name(":p", 6) + " ";
        text += Chance(30) ? Name("", resources) : Chance(10) ? Class() : Name(":r", resources);
      }
      text += " .\n";
    }
    return text;
  }

  std::string Pattern(int depth) {
    std::string text;
    for (size_t left = 1 + Below(2); left > 0; --left) {
      const size_t kind = depth == 0 ? 0 : Below(16);
      if (kind < 11) {
        text += End() + " ";
        text += (Chance(5) ? "?p" : Path(Chance(50) ? 0 : 2)) + " ";
        text += (Chance(5) ? Name("", 8) : End()) + " . ";
        continue;
      }
      const std::string inner = "{ " + Pattern(depth - 1) + "} ";
      if (kind == 11) text += inner + "UNION { " + Pattern(depth - 1) + "} ";
      if (kind == 12) text += "OPTIONAL " + inner;
      if (kind == 13) text += "MINUS " + inner;
      if (kind == 14) text += "{ SELECT ?v0 " + inner + "} ";
      if (kind == 15) text += "{ SELECT (COUNT(*) AS " + Name("?n", 100000) + ") " + inner + "} ";
    }
    return text;
  }

 private:
  size_t Below(size_t count) { return random_() % count; }
  bool Chance(size_t percent) { return Below(100) < percent; }
  std::string Name(const char* start, size_t count) { return start + std::to_string(Below(count)); }
  std::string Class() { return Name(":C", 4); }
  std::string End() { return Chance(80) ? Name("?v", 3) : Chance(50) ? Class() : Name(":r", 20); }

  std::string Path(int depth) {
    const size_t kind = depth == 0 ? 0 : Below(8);
    if (kind == 0) return Chance(20) ? "a" : Chance(12) ? kSubClassOf : Name(":p", 6);
    if (kind == 1) return "!" + Path(0);
    const std::string first = "(" + Path(depth - 1) + ")";
    if (kind == 2) return "^" + first;
    if (kind < 5) return first + (kind == 3 ? "/(" : "|(") + Path(depth - 1) + ")";
    return first + "*+?"[kind - 5];
  }

  std::mt19937 random_;
};

struct Bench {
  explicit Bench(size_t threads = 1) : job(LocalFileSystem(), progress, {threads, 128 * kMiB}) {}

  Summary Summarise(const TestImage& data, SummaryKind kind, const ScanTuning* tuning = nullptr) {
    return Partition(job, data.image(), {.kind = kind, .tuning = tuning}, budget);
  }

  CheckReport Check(const Summary& summary, const std::string& query, uint64_t limit = 5) {
    const Names names({{"", "http://e/"}}, {}, {});
    return CheckQuery(
        summary, PatternOf(TestImage::Parse(query).algebra()), limit,
        [&](std::string_view term) { return names.Spell(term); }, budget, progress);
  }

  // Everything that both analyses find.
  std::string Findings(const TestImage& data, const ScanTuning* tuning) {
    std::string all;
    Text out([&](std::string_view piece) { all += piece; });
    for (const bool simplify : {false, true}) {
      Budget memory = StructureBudget(job, data.image());
      WriteRdf(
          RecoverStructure(job, data.image(), {.simplify = simplify, .tuning = tuning}, memory),
          out);
    }
    for (const SummaryKind kind : kKinds) {
      WriteSummary(Summarise(data, kind, tuning), Syntax::kNTriples, true, out);
    }
    out.Flush();
    return all;
  }

  Progress progress;
  Job job;
  Budget budget{job, "the results"};
};

TEST(Analysis, WindowsTasksAndThreadsChangeNothing) {
  for (const size_t resources : {12, 4000}) {
    Generator generator(1);
    std::string trig = generator.Graph(resources, 2 * resources);
    if (resources < 100) trig += ":g { " + trig + "}";
    const TestImage data(trig);
    const ScanTuning tuning{{.max_fan_in = 3, .min_task_items = resources / 10}, resources / 2};
    Bench windowed(3);
    EXPECT_EQ(windowed.Findings(data, &tuning), Bench().Findings(data, nullptr));
    const auto phases = windowed.progress.phases();
    EXPECT_EQ(std::ranges::count(phases, "merge", [](const auto& phase) { return phase.first; }),
              1);
  }
}

TEST(Analysis, InferredStatementsAreLeftOut) {
  const std::string stated = Generator(2).Graph(12, 40);
  EXPECT_EQ(
      Bench().Findings(TestImage(stated, {"pso", "pos"}, Generator(3).Graph(20, 60)), nullptr),
      Bench().Findings(TestImage(stated), nullptr));
}

TEST(Analysis, ARequestToStopEndsIt) {
  const TestImage data(":a a :A ; :p :b .");
  Bench bench;
  bench.progress.RequestStop();
  Budget memory = StructureBudget(bench.job, data.image());
  EXPECT_THROW(RecoverStructure(bench.job, data.image(), {}, memory), Interrupted);
  EXPECT_THROW(bench.Summarise(data, SummaryKind::kRefined), Interrupted);
  EXPECT_THROW(ClassDiagramSvg(bench.job, data.image()), Interrupted);
}

TEST(Check, NoQueryWithAnswersIsCalledEmpty) {
  size_t proofs = 0;
  size_t answered = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    Generator generator(seed);
    const std::string graph = generator.Graph(16, 8 + 2 * seed);
    const TestImage data(graph);
    Bench bench;
    const Summary summaries[] = {bench.Summarise(data, kKinds[0]),
                                 bench.Summarise(data, kKinds[1])};
    for (int i = 0; i < 150; ++i) {
      const std::string query = "ASK { " + generator.Pattern(2) + "}";
      const bool has_answers = data.InOrder(query) == "yes";
      answered += has_answers ? 1 : 0;
      for (const Summary& summary : summaries) {
        const bool empty = bench.Check(summary, query).verdict == CheckReport::kEmpty;
        ASSERT_FALSE(empty && has_answers) << graph << query;
        proofs += empty ? 1 : 0;
      }
    }
  }
  EXPECT_GT(answered, 300);
  EXPECT_GT(proofs, 600);
}

TEST(Check, FindsWhatOnlyTryingValuesShows) {
  // Each class leads to the next, so every variable has a value that fits each of its patterns.
  const TestImage data(":a a :A ; :p :b . :b a :B ; :p :a .");
  Bench bench;
  const Summary summary = bench.Summarise(data, SummaryKind::kRefined);
  EXPECT_EQ(bench.Check(summary, "ASK { ?x :p ?y . ?y :p ?z . ?z :p ?x }").verdict,
            CheckReport::kEmpty);
  EXPECT_EQ(bench.Check(summary, "ASK { ?x :p ?y . ?y :p ?x }").verdict, CheckReport::kMatches);
  EXPECT_EQ(bench.Check(summary, "SELECT (COUNT(*) AS ?n) { ?x :p ?x }").verdict,
            CheckReport::kOnlyPatternEmpty);
}

TEST(Check, UnfoldsPathsInTheirContext) {
  const TestImage data(
      ":b a :Book ; :cites :c ; :by :ann ; :title 't' . :c a :Book . :ann a :Person ; :name 'n' .");
  Bench bench;
  const Summary summary = bench.Summarise(data, SummaryKind::kRefined);
  const auto unfolded = [&](const std::string& pattern) {
    const PathReport path = bench.Check(summary, "ASK { " + pattern + " }", 3).paths.at(0);
    return path.path + ": " + Joined(path.sequences, ", ") + (path.complete ? "" : ", ...");
  };
  EXPECT_EQ(unfolded("?x (:cites|:by)/:name ?y"), "?x (:cites|:by)/:name ?y: :by/:name");
  EXPECT_EQ(unfolded("?x (:cites|:by)+ ?y . ?y a :Person"),
            "?x (:cites|:by)+ ?y: :by, :cites/:by, :cites/:cites/:by, ...");
  EXPECT_EQ(unfolded("?x a :Person ; ^:by/!(a|:cites) ?y"),
            "?x ^:by/!(<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>|:cites) ?y: "
            "^:by/:by, ^:by/:title");
  EXPECT_EQ(unfolded("?x a :Person OPTIONAL { ?x :cites* ?y }"), "?x :cites* ?y: ");
  EXPECT_EQ(unfolded("?x :title/:name ?y"), "?x :title/:name ?y: ");
}

TEST(Check, FindsTheShortestSequencesAmongManyCycles) {
  const TestImage data(":x :a :x ; :b :x ; :c :x ; :d :x ; :z 1 .");
  Bench bench;
  const CheckReport report = bench.Check(bench.Summarise(data, SummaryKind::kBaseline),
                                         "ASK { ?x (:a|:b|:c|:d)+/:z ?y }", 2);
  EXPECT_EQ(Joined(report.paths.at(0).sequences, ", "), ":a/:z, :b/:z");
  EXPECT_FALSE(report.paths[0].complete);
}

TEST(Graphviz, AFailureOrALongLayoutIsAnError) {
  std::signal(SIGPIPE, SIG_IGN);
  Progress progress;
  const auto complaint = [&](const std::string& dot, double seconds) -> std::string {
    try {
      return LayOut(dot, progress, seconds).substr(0, 4);
    } catch (const Error& error) {
      return error.what();
    }
  };
  EXPECT_EQ(complaint("digraph { a -> b }", kLayoutSeconds), "<svg");
  EXPECT_NE(complaint("digraph { -> " + std::string(kMiB, 'x'), kLayoutSeconds).find("dot failed"),
            std::string::npos);
  EXPECT_NE(complaint("digraph { a -> b }", 0).find("did not finish"), std::string::npos);
}

}  // namespace
}  // namespace ingot::analysis
