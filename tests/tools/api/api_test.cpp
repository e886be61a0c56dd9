// Tests the public API through the shared library.

#include <gtest/gtest.h>

#include <array>
#include <random>
#include <set>
#include <thread>

#include "ingot/ingot.h"
#include "tests/support/fault_trials.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

using Quad = std::array<std::string, 4>;

StatementSource SourceOf(const std::vector<Quad>& quads) {
  return [&quads, next = size_t{0}]() mutable -> std::optional<Statement> {
    if (next == quads.size()) return std::nullopt;
    const Quad& quad = quads[next++];
    return Statement{quad[0], quad[1], quad[2], quad[3]};
  };
}

std::vector<Quad> RandomQuads(size_t count, unsigned kinds) {
  std::mt19937 random(7);
  const auto pick = [&](const std::string& start, unsigned among) {
    return start + std::to_string(random() % among);
  };
  const auto node = [&] {
    return random() % 4 == 0 ? pick("_:b", kinds) : pick("<e:n", kinds) + ">";
  };
  std::vector<Quad> quads(count);
  for (Quad& quad : quads) {
    quad = {node(), pick("<e:p", 3) + ">", node(), random() % 2 == 0 ? "" : node()};
    if (random() % 4 == 0) quad[2] = pick("\"a \\\" } #", kinds) + "\"@en";
    if (random() % 9 == 0) quad[2] = "<<( " + node() + " <e:p> " + quad[2] + " )>>";
  }
  return quads;
}

std::multiset<Quad> Matches(const ImageReader& reader, const StatementPattern& pattern) {
  std::multiset<Quad> found;
  reader.Match(pattern, [&](const Statement& s) {
    found.insert({std::string(s.subject), std::string(s.predicate), std::string(s.object),
                  std::string(s.graph)});
    return true;
  });
  return found;
}

std::string QueryToString(const ImageReader& reader, const QueryRequest& request,
                          std::string_view format = "tsv") {
  std::string text;
  reader.Query(request, format, [&](std::string_view bytes) { text += bytes; });
  return text;
}

class Library : public testing::Test {
 protected:
  TestFolder folder_;
  LoadOptions options_{.image = folder_ / "image", .shared_blank_nodes = true, .threads = 2};
};

TEST_F(Library, StatementsFromACallbackGiveTheSameImageAsAFile) {
  const std::vector<Quad> quads = RandomQuads(30'000, 500);
  std::string text;
  for (const Quad& q : quads) text += q[0] + " " + q[1] + " " + q[2] + " " + q[3] + " .\n";
  options_.shared_blank_nodes = false;
  const LoadResult result = LoadStatements(SourceOf(quads), options_);
  const size_t distinct = std::set(quads.begin(), quads.end()).size();
  EXPECT_EQ(result.image.statements, distinct);
  EXPECT_EQ(result.duplicates, quads.size() - distinct);
  options_.image = folder_ / "of-file";
  LoadFiles({folder_.Write("data.nq", text)}, options_);
  EXPECT_TRUE(ContentOf(folder_ / "image") == ContentOf(folder_ / "of-file"));
}

TEST_F(Library, EveryPatternMatchesAsInAModelOnManyThreads) {
  const std::vector<Quad> quads = RandomQuads(600, 6);
  const std::set<Quad> model(quads.begin(), quads.end());
  LoadStatements(SourceOf(quads), options_);
  const ImageReader reader(options_.image);
  const auto check = [&](size_t first) {
    for (size_t trial = first; trial < first + 80; ++trial) {
      std::array<std::optional<std::string>, 4> given;
      for (size_t position = 0; position < 4; ++position) {
        if ((trial >> position & 1) != 0)
          given[position] = quads[trial + position * (trial / 64 % 2)][position];
      }
      std::multiset<Quad> expected;
      for (const Quad& quad : model) {
        size_t position = 0;
        while (position < 4 && given[position].value_or(quad[position]) == quad[position])
          ++position;
        if (position == 4) expected.insert(quad);
      }
      const StatementPattern pattern{given[0], given[1], given[2], given[3]};
      EXPECT_EQ(Matches(reader, pattern), expected) << trial;
      EXPECT_EQ(reader.Count(pattern), expected.size()) << trial;
    }
  };
  std::vector<std::jthread> threads(4);
  for (size_t i = 0; i < threads.size(); ++i) threads[i] = std::jthread(check, 80 * i);
}

TEST_F(Library, AnInvalidTermCannotSpillIntoAnotherPosition) {
  for (const char* bad :
       {"<e:a> <e:g>", "\"a\" . #", "\"a\" .\n<e:s> <e:p> \"b\"", "", "a", "_:a <e:g>", "_:a<e:g>",
        "\"a\"@en_:g", "\"a\\\"", "<<( <e:a> <e:b> <e:c> )>> <e:g> . #)>>", "<e:a b>", "_:a.#"}) {
    SCOPED_TRACE(bad);
    const std::vector<Quad> quads{
        {"<e:s>", "<e:p>", "<e:o>"}, {"<e:s>", "<e:p>", bad}, {"<e:s>", "<e:p>", "\"\\u0041\"@EN"}};
    options_.force = true;
    options_.on_error = "stop";
    try {
      LoadStatements(SourceOf(quads), options_);
      ADD_FAILURE();
    } catch (const LocatedError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("statements:2:")) << error.what();
    }
    options_.on_error = "skip-statement";
    EXPECT_EQ(LoadStatements(SourceOf(quads), options_).rejected, 1);
    const ImageReader reader(options_.image);
    EXPECT_EQ(Matches(reader, {}), std::multiset<Quad>({quads[0], {"<e:s>", "<e:p>", "\"A\"@en"}}));
    EXPECT_THROW(reader.Count({.object = bad}), UsageError);
  }
}

TEST_F(Library, ACancelledLoadLeavesTheOldImage) {
  const std::vector<Quad> old{{"<e:s>", "<e:p>", "<e:o>"}};
  LoadStatements(SourceOf(old), options_);
  options_.force = true;
  const StatementSource endless = [] { return Statement{"<e:s>", "<e:p>", "<e:new>"}; };
  bool progressed = false;
  const LoadObserver observer{.on_progress = [&](const LoadProgress&) { progressed = true; },
                              .cancelled = [&] { return progressed; }};
  EXPECT_THROW(LoadStatements(endless, options_, observer), Interrupted);

  struct CallerError {};
  EXPECT_THROW(
      LoadStatements(endless, options_, {.cancelled = []() -> bool { throw CallerError(); }}),
      CallerError);
  EXPECT_THROW(LoadStatements([]() -> std::optional<Statement> { throw CallerError(); }, options_),
               CallerError);
  EXPECT_EQ(Matches(ImageReader(options_.image), {}), std::multiset<Quad>({old[0]}));
}

TEST_F(Library, AReaderKeepsItsSnapshotWhenTheImageIsReplaced) {
  LoadFiles({folder_.Write("old.ttl", "@prefix e: <e:> . e:s e:p 1, 2 .")}, options_);
  const ImageReader reader(options_.image);
  options_.force = true;
  LoadFiles({folder_.Write("new.ttl", "<e:s> <e:p> 3 .")}, options_);
  const QueryRequest request{
      "SELECT (SUM(?o) AS ?n) { ?s <e:p> ?o } HAVING(SUM(?o) = 3 && COUNT(*) = 2)"};
  EXPECT_EQ(QueryToString(reader, request, "csv"), "n\r\n3\r\n");
  EXPECT_EQ(QueryToString(ImageReader(options_.image), request, "csv"), "n\r\n");
  EXPECT_EQ(reader.info().prefixes.at("e"), "e:");
}

TEST_F(Library, QueriesReportWarningsLimitsAndErrors) {
  const std::vector<Quad> quads = RandomQuads(3000, 500);
  LoadStatements(SourceOf(quads), options_);
  const ImageReader reader(options_.image);
  ResultSink discard;
  int warnings = 0;
  const QueryReport report = reader.Query({.text = "SELECT * { ?s ?p ?o BIND(<e:f>(?o) AS ?x) }",
                                           .max_results = 5,
                                           .on_warning = [&](const std::string&) { ++warnings; }},
                                          discard);
  EXPECT_EQ(std::tuple(report.results, report.truncated, warnings), std::tuple(5, true, 1));
  const std::string huge = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }";
  EXPECT_THROW(reader.Query({.text = huge, .timeout_seconds = 0.01}, discard), QueryTimeout);
  EXPECT_THROW(reader.Query({.text = huge, .cancelled = [] { return true; }}, discard),
               Interrupted);
  EXPECT_THROW(reader.Query({"SELECT"}, discard), LocatedError);
  EXPECT_THROW(QueryToString(reader, {"ASK {}"}, "ttl"), UsageError);
  EXPECT_NE(reader.Explain({"ASK { ?s <e:p1> ?o }"}).find("<e:p1>"), std::string::npos);
}

TEST_F(Library, TermsAreFoundInAnyFormAndSplitIntoTheirParts) {
  const std::string text = "a \"b\"\n\\ é";
  const std::vector<Quad> quads{{IriTerm("e:s"), IriTerm("e:p"), StringTerm(text)},
                                {BlankNodeTerm("b"), "<e:p>", LanguageTerm(text, "AR--rtl")},
                                {"<e:s>", "<e:p>", TypedTerm("01", "e:type")}};
  LoadStatements(SourceOf(quads), options_);
  const ImageReader reader(options_.image);
  for (uint64_t id = 1; id <= reader.info().terms; ++id)
    EXPECT_EQ(reader.FindTerm(reader.Term(id)), id);
  EXPECT_EQ(reader.info().terms, 6);
  EXPECT_THROW(reader.Term(7), UsageError);
  EXPECT_EQ(reader.FindTerm("<e:absent>"), std::nullopt);
  const auto id = reader.FindTerm(quads[0][2] + "^^<http://www.w3.org/2001/XMLSchema#string>");
  EXPECT_EQ(PartsOfTerm(reader.Term(id.value())).value, text);

  const TermParts tagged = PartsOfTerm(quads[1][2]);
  EXPECT_EQ(std::tie(tagged.value, tagged.language, tagged.direction),
            std::tuple(text, std::string("ar"), std::string("rtl")));
  EXPECT_EQ(PartsOfTerm(quads[2][2]).datatype, "e:type");
  EXPECT_EQ(PartsOfTerm("<<( _:b <e:p> \"x y\" )>>").object, "\"x y\"");
  EXPECT_THROW(IriTerm("e:a> <e:b"), UsageError);
  EXPECT_THROW(StringTerm("\xff"), UsageError);
  EXPECT_THROW(LanguageTerm("a", "e n"), UsageError);
}

TEST_F(Library, TripleTermsAndBlankNodesAreValidatedAndKeepTheirLabels) {
  const std::string non_canonical = "<<(_:a0_b\t<e:\\u0070><<(  _:c <e:p>\"_:a0_ _:a0_\"@EN)>>)>>";
  const TermParts parts = PartsOfTerm(non_canonical);
  EXPECT_EQ(parts.subject, "_:a0_b");
  EXPECT_EQ(parts.predicate, "<e:p>");
  EXPECT_EQ(parts.object, "<<( _:c <e:p> \"_:a0_ _:a0_\"@en )>>");
  for (const char* bad : {"<<( <e:s> <e:p> \"\\q\" )>>", "<<( \"s\" <e:p> <e:o> )>>",
                          "<<( <e:s> _:p <e:o> )>>", "<<( <s> <e:p> <e:o> )>>", "_:\xff", "_:a{"}) {
    EXPECT_THROW(PartsOfTerm(bad), UsageError) << bad;
  }

  LoadFiles({folder_.Write("data.ttl", "[] <e:p> " + non_canonical + " .")}, options_);
  const ImageReader reader(options_.image);
  EXPECT_EQ(reader.Count({.object = non_canonical}), 1);
  for (uint64_t id = 1; id <= reader.info().terms; ++id) {
    EXPECT_EQ(reader.FindTerm(reader.Term(id)), id);
  }
}

TEST_F(Library, ARuleSetInfersAndChecksAndAPatternCanExcludeInferredStatements) {
  const std::string type = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
  std::vector<Quad> quads{
      {"<e:tin>", type, "<e:Metal>"},
      {"<e:Metal>", "<http://www.w3.org/2000/01/rdf-schema#subClassOf>", "<e:Element>"},
      {"<e:Element>", "<http://www.w3.org/2002/07/owl#disjointWith>", "<e:Alloy>"}};
  options_.ruleset = "owl2-rl";
  options_.check_consistency = true;
  const ImageInfo info = LoadStatements(SourceOf(quads), options_).image;
  EXPECT_EQ(info.settings, (std::map<std::string, std::string>{{"ruleset", "owl2-rl"}}));

  const ImageReader reader(options_.image);
  EXPECT_EQ(reader.Count({}), quads.size() + info.inferred);
  EXPECT_EQ(Matches(reader, {.inferred = false}), std::multiset(quads.begin(), quads.end()));
  EXPECT_EQ(reader.Count({"<e:tin>", type, "<e:Element>"}), 1);
  EXPECT_EQ(reader.Count({.subject = "<e:tin>", .object = "<e:Element>", .inferred = false}), 0);
  const std::string question = "SELECT ?s { ?s a <e:Element> }";
  EXPECT_EQ(QueryToString(reader, {question}), "?s\n<e:tin>\n");
  EXPECT_EQ(QueryToString(reader, {.text = question, .inferred = false}), "?s\n");

  quads.push_back({"<e:tin>", type, "<e:Alloy>"});
  options_.force = true;
  try {
    LoadStatements(SourceOf(quads), options_);
    ADD_FAILURE();
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find("inconsistent"), std::string::npos) << error.what();
  }
  EXPECT_EQ(ImageReader(options_.image).info().statements, 3);
  options_.check_consistency = false;
  EXPECT_EQ(LoadStatements(SourceOf(quads), options_).image.statements, 4);
}

TEST_F(Library, InputThatASyntaxIgnoresIsNotCountedAsFixed) {
  const std::string data = folder_.Write("a.jsonld", R"({"@id": "e:s", "e:p": 1, "unmapped": 2})");
  const LoadResult result = LoadFiles({data}, options_);
  EXPECT_EQ(result.left_out.size(), 1);
  EXPECT_TRUE(result.mended.empty());
}

TEST_F(Library, InvalidOptionsAreRejectedBeforeAnyWork) {
  const std::string data = folder_.Write("data.nt", "");
  const std::string image = options_.image;
  for (const LoadOptions& bad :
       std::vector<LoadOptions>{{},
                                {.image = image, .force = true, .append = true},
                                {.image = image, .indexes = {"xyz"}},
                                {.image = image, .format = "csv"},
                                {.image = image, .base = "relative"},
                                {.image = image, .on_error = "guess"},
                                {.image = image, .memory_bytes = 1}}) {
    EXPECT_THROW(LoadFiles({data}, bad), UsageError);
  }
  EXPECT_THROW(ImageReader{image}, Error);
}

}  // namespace
}  // namespace ingot
