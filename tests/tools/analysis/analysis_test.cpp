// Tests what the command line cannot reach. The Python files in this folder hold the model tests.

#include <gtest/gtest.h>

#include <csignal>
#include <random>

#include "tests/support/loader/test_image.h"
#include "tools/analysis/class_diagram.h"
#include "tools/analysis/output/graphviz.h"
#include "tools/analysis/scan/category_map.h"
#include "tools/analysis/structure/document.h"
#include "tools/analysis/summary/check.h"
#include "tools/analysis/summary/write_summary.h"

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

struct Analyzer {
  explicit Analyzer(size_t threads = 1) : job(LocalFileSystem(), progress, {threads, 128 * kMiB}) {}

  Summary Summarize(const TestImage& data, SummaryKind kind, const ScanTuning* tuning = nullptr) {
    return BuildQuotient(job, data.image(), {.kind = kind, .tuning = tuning}, memory);
  }

  CheckReport Check(const Summary& summary, const std::string& query, uint64_t limit = 5) {
    const TermNames names({{"", "http://e/"}}, {}, {});
    return CheckQuery(
        summary, PatternOf(TestImage::Parse(query).algebra()), limit,
        [&](std::string_view term) { return names.Serialize(term); }, memory, progress);
  }

  // Returns the serialized results of both analyses.
  std::string Results(const TestImage& data, const ScanTuning* tuning) {
    std::string all;
    TextWriter out([&](std::string_view text) { all += text; });
    for (const bool simplify : {false, true}) {
      AnalysisMemory account = StructureMemory(job, data.image());
      WriteRdf(
          AnalyzeStructure(job, data.image(), {.simplify = simplify, .tuning = tuning}, account),
          out);
    }
    for (const SummaryKind kind : kKinds) {
      WriteSummary(Summarize(data, kind, tuning), Syntax::kNTriples, true, out);
    }
    out.Flush();
    return all;
  }

  Progress progress;
  Job job;
  AnalysisMemory memory{job, "the results"};
};

TEST(Analysis, PartitionsTasksAndThreadsDoNotChangeResults) {
  for (const size_t resources : {12, 4000}) {
    Generator generator(1);
    std::string trig = generator.Graph(resources, 2 * resources);
    if (resources < 100) trig += ":g { " + trig + "}";
    const TestImage data(trig);
    const ScanTuning tuning{{.max_fan_in = 3, .min_task_items = resources / 10}, resources / 2};
    Analyzer partitioned(3);
    EXPECT_EQ(partitioned.Results(data, &tuning), Analyzer().Results(data, nullptr));
    const auto phases = partitioned.progress.phases();
    EXPECT_EQ(std::ranges::count(phases, "merge", [](const auto& phase) { return phase.first; }),
              1);
  }
}

TEST(Analysis, InferredStatementsAreIgnored) {
  const std::string stated = Generator(2).Graph(12, 40);
  EXPECT_EQ(
      Analyzer().Results(TestImage(stated, {"pso", "pos"}, Generator(3).Graph(20, 60)), nullptr),
      Analyzer().Results(TestImage(stated), nullptr));
}

TEST(Analysis, AStopRequestInterruptsIt) {
  const TestImage data(":a a :A ; :p :b .");
  Analyzer analyzer;
  analyzer.progress.RequestStop();
  AnalysisMemory memory = StructureMemory(analyzer.job, data.image());
  EXPECT_THROW(AnalyzeStructure(analyzer.job, data.image(), {}, memory), Interrupted);
  EXPECT_THROW(analyzer.Summarize(data, SummaryKind::kRefined), Interrupted);
  EXPECT_THROW(ClassDiagramSvg(analyzer.job, data.image()), Interrupted);
}

TEST(AnalysisMemory, AReservationBeyondTheLimitNamesTheOptionAndReservesNothing) {
  Analyzer analyzer;
  const uint64_t limit = analyzer.job.memory() - kScanThreadBytes;
  analyzer.memory.Reserve(limit - 1);
  try {
    analyzer.memory.Reserve(2);
    FAIL();
  } catch (const Error& error) {
    EXPECT_TRUE(std::string(error.what()).starts_with("the results need more than --memory 128M."));
  }
  EXPECT_EQ(analyzer.memory.available(), 1);
}

TEST(Check, NoQueryWithAnswersIsReportedEmpty) {
  size_t proofs = 0;
  size_t answered = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    Generator generator(seed);
    const std::string graph = generator.Graph(16, 8 + 2 * seed);
    const TestImage data(graph);
    Analyzer analyzer;
    const Summary summaries[] = {analyzer.Summarize(data, kKinds[0]),
                                 analyzer.Summarize(data, kKinds[1])};
    for (int i = 0; i < 150; ++i) {
      const std::string query = "ASK { " + generator.Pattern(2) + "}";
      const bool has_answers = data.InOrder(query) == "yes";
      answered += has_answers ? 1 : 0;
      for (const Summary& summary : summaries) {
        const bool empty = analyzer.Check(summary, query).verdict == CheckReport::kEmpty;
        ASSERT_FALSE(empty && has_answers) << graph << query;
        proofs += empty ? 1 : 0;
      }
    }
  }
  EXPECT_GT(answered, 300);
  EXPECT_GT(proofs, 600);
}

TEST(Check, BacktrackingDecidesCyclicPatterns) {
  // The classes form a cycle, so propagation leaves every variable a value for each of its
  // patterns.
  const TestImage data(":a a :A ; :p :b . :b a :B ; :p :a .");
  Analyzer analyzer;
  const Summary summary = analyzer.Summarize(data, SummaryKind::kRefined);
  EXPECT_EQ(analyzer.Check(summary, "ASK { ?x :p ?y . ?y :p ?z . ?z :p ?x }").verdict,
            CheckReport::kEmpty);
  EXPECT_EQ(analyzer.Check(summary, "ASK { ?x :p ?y . ?y :p ?x }").verdict, CheckReport::kMatches);
  EXPECT_EQ(analyzer.Check(summary, "SELECT (COUNT(*) AS ?n) { ?x :p ?x }").verdict,
            CheckReport::kOnlyPatternEmpty);
}

TEST(Check, UnfoldsPathsInTheirContext) {
  const TestImage data(
      ":b a :Book ; :cites :c ; :by :ann ; :title 't' . :c a :Book . :ann a :Person ; :name 'n' .");
  Analyzer analyzer;
  const Summary summary = analyzer.Summarize(data, SummaryKind::kRefined);
  const auto unfolded = [&](const std::string& pattern) {
    const PathReport path = analyzer.Check(summary, "ASK { " + pattern + " }", 3).paths.at(0);
    return path.path + ": " + Join(path.sequences, ", ") + (path.complete ? "" : ", ...");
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
  Analyzer analyzer;
  const CheckReport report = analyzer.Check(analyzer.Summarize(data, SummaryKind::kBaseline),
                                            "ASK { ?x (:a|:b|:c|:d)+/:z ?y }", 2);
  EXPECT_EQ(Join(report.paths.at(0).sequences, ", "), ":a/:z, :b/:z");
  EXPECT_FALSE(report.paths[0].complete);
}

TEST(Graphviz, AFailureOrALongLayoutIsAnError) {
  std::signal(SIGPIPE, SIG_IGN);
  Progress progress;
  const auto result_or_error = [&](const std::string& dot, double seconds) -> std::string {
    try {
      return RenderSvg(dot, progress, seconds).substr(0, 4);
    } catch (const Error& error) {
      return error.what();
    }
  };
  EXPECT_EQ(result_or_error("digraph { a -> b }", kLayoutTimeoutSeconds), "<svg");
  EXPECT_NE(result_or_error("digraph { -> " + std::string(kMiB, 'x'), kLayoutTimeoutSeconds)
                .find("dot failed"),
            std::string::npos);
  EXPECT_NE(result_or_error("digraph { a -> b }", 0).find("did not finish"), std::string::npos);
}

}  // namespace
}  // namespace ingot::analysis
