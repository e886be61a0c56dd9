#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/syntax/documents.h"

namespace ingot {
namespace {

constexpr std::string_view kContext = "'@context': {'@vocab': 'http://e/', '@base': 'http://e/'}";

ReadOptions SkipErrorsJsonOptions() {
  ReadOptions options = OptionsFor(Syntax::kJsonLd);
  options.keep_going = true;
  return options;
}

// The test documents use ' in place of ".
ReadResult Read(std::string text, const ReadOptions& options = SkipErrorsJsonOptions()) {
  std::ranges::replace(text, '\'', '"');
  return ReadDocument(text, options);
}

// Returns the node <s>, whose `members` start on line 2.
std::string ObjectWith(std::string_view members) {
  return fmt::format("{{{}, '@id': 's',\n{}}}", kContext, members);
}

// Returns a "@graph" member with 2,000 statements.
std::string Graph(size_t bytes) {
  const std::string node = fmt::format("{{'@id': 's', 'p': '{}'}}", Repeat("]", bytes / 2000));
  return "'@graph': [" + Repeat(node + ",", 1999) + node + "]";
}

TEST(JsonLd, ValuesAndErrors) {
  const std::string line = "{'@id': 'x:s', 'x:p': 1}\n";
  const std::pair<std::string, std::string_view> cases[] = {
      {" ", ""},
      {ObjectWith(
           "'p': [12345678901234567890, 1.0, -0, 0.30000000000000004, 1e21, -1e999, 1e-999]"),
       R"(<s> <p> "12345678901234567890"^^<xsd:integer>; <s> <p> "1"^^<xsd:integer>; )"
       R"(<s> <p> "0"^^<xsd:integer>; <s> <p> "3.0000000000000004E-1"^^<xsd:double>; )"
       R"(<s> <p> "1.0E21"^^<xsd:double>; <s> <p> "-INF"^^<xsd:double>; <s> <p> "0"^^<xsd:integer>)"},
      {ObjectWith(R"('p': '\ud83d\ude00\u0000\/', 'p': {'@id': '_:a b'})"),
       R"(<s> <p> "😀\u0000/"; <s> <p> _:ingot-hex-612062)"},
      {ObjectWith("'é': [{'@value': {}}, 'a']"), R"(<s> <é> "a"; !2:7 bad JSON-LD)"},
      {ObjectWith("'p': {'@list': [{'@id': 1}, 'a']}"),
       R"(<s> <p> _:0; _:0 <rdf:first> "a"; _:0 <rdf:rest> <rdf:nil>; !2:17 bad JSON-LD)"},
      {ObjectWith("'p': {'@id': 'a b'}"),
       "~1 JSON-LD statement with a relative or ill-formed term left out"},
      {"{'name': 'a'}", "~1 JSON-LD key that no context maps to an IRI left out"},
      {ObjectWith("'p': {'@value': 'a', '@direction': 'rtl'}"),
       R"(<s> <p> "a"; ~1 JSON-LD base direction left out)"},
      {ObjectWith("'p': 01"), "!!2:6 bad JSON"},
      {ObjectWith("'p': '\xFF'"), "!!2:7 bad JSON"},
      {ObjectWith("'p': [1,]"), "!!2:9 bad JSON"},
      {"[{}", "!!1:4 bad JSON"},
      {"{'a' 1}\n" + line + "{'a':\n" + line + "{",
       R"(<x:s> <x:p> "1"^^<xsd:integer>; <x:s> <x:p> "1"^^<xsd:integer>; )"
       "!1:6 bad JSON; !5:1 bad JSON; !5:2 bad JSON"},
  };
  for (const auto& [text, expected] : cases) {
    for (const std::string_view line_end : {"\n", "\r\n", "\r"}) {
      std::string saved;
      for (const char& byte : text) saved += byte == '\n' ? line_end : std::string_view(&byte, 1);
      EXPECT_EQ(Summary(Read(saved)), expected) << saved;
    }
  }
}

TEST(JsonLd, LenientFixesAndVerifyRejectsTermsThatWouldBeDropped) {
  const std::string text = ObjectWith("'p': {'@id': 'a b'}");
  ReadOptions options = SkipErrorsJsonOptions();
  options.verify = true;
  EXPECT_EQ(Summary(Read(text, options)), "!2:6 bad IRI");
  options.lenient = true;
  EXPECT_EQ(Summary(Read(text, options)), "<s> <p> <a%20b>; ~1 forbidden character in an IRI");
}

TEST(JsonLd, ARemoteContextMustBeSuppliedAndIsProcessedOnce) {
  const std::string text = Repeat("{'@context': 'x:context', '@id': 'e:s', 'e:p': true}\n", 3);
  const Diagnostic diagnostic = Read(text).diagnostics.at(0);
  EXPECT_TRUE(diagnostic.fatal);
  EXPECT_EQ(diagnostic.hint, "Download it, and add --context x:context=FILE");

  int calls = 0;
  ReadOptions options = SkipErrorsJsonOptions();
  options.find_context = [&](const std::string&) {
    ++calls;
    return R"({"@context": {"e": "x:/"}})";
  };
  const ReadResult result = Read(text, options);
  EXPECT_EQ(result.statements.at(2).substr(0, 13), "<x:/s> <x:/p>");
  EXPECT_EQ(result.prefixes, (std::vector<Prefix>{{"e", "x:/"}}));
  EXPECT_EQ(calls, 1);
}

// Returns the first statement's subject and graph, or the kind of error.
std::string FirstStatementOrError(const std::string& text, size_t max_statement_bytes) {
  ReadOptions options = SkipErrorsJsonOptions();
  options.max_statement_bytes = max_statement_bytes;
  try {
    const ReadResult result = Read(text, options);
    if (!result.diagnostics.empty()) return result.diagnostics[0].kind;
    EXPECT_EQ(result.statements.size(), 2000);
    const std::string& first = result.statements.at(0);
    return first.substr(0, first.find(' ')) + first.substr(first.rfind('"') + 1);
  } catch (const TooLargeForMemoryError&) {
    return "needs memory";
  }
}

TEST(JsonLd, AGraphStreamsAndALaterKeyAppliesOrIsAnError) {
  const std::string named = "<http://e/s> <http://e/g>";
  const std::string medium = Graph(100 * kKiB);
  const std::string large = Graph(5 * kMiB);
  const struct {
    std::string text;
    size_t max_statement_bytes;
    std::string expected;
  } cases[] = {
      {fmt::format("{{{}, {}}}", kContext, large), 4 * kKiB, "<http://e/s>"},
      {fmt::format("[{{{}, '@id': 'g', {}}}]", kContext, large), 4 * kKiB, named},
      {fmt::format("{{'@graph': [{{{}, '@id': 'g'}}], {}}}", medium, kContext), 4 * kKiB, named},
      {fmt::format("{{{}, {}}}", large, kContext), 4 * kKiB, "needs memory"},
      {fmt::format("{{{}, {}, '@id': 'g'}}", large, kContext), kMiB, named},
      {fmt::format("[{{{}, {}, '@id': 'g'}}]", large, kContext), kMiB, named},
      {fmt::format("{{{}, {}, '@id': 'g'}}", kContext, large), kMiB, "key after a long @graph"},
      {fmt::format("{{{}, {} x}}", kContext, medium), kMiB, "bad JSON"},
  };
  for (const auto& [text, max_statement_bytes, expected] : cases) {
    EXPECT_EQ(FirstStatementOrError(text, max_statement_bytes), expected) << text.substr(0, 100);
  }
}

TEST(JsonLd, NestingIsLimitedAndNeedsNoStack) {
  const auto nested = [](std::string_view open, std::string_view close, size_t depth) {
    return Read(ObjectWith("'p': " + Repeat(open, depth) + "{}" + Repeat(close, depth)));
  };
  EXPECT_EQ(nested("{'p': [", "]}", kMaxNesting).statements.size(), kMaxNesting + 1);
  EXPECT_EQ(nested("{'@list': [", "]}", kMaxNesting).statements.size(), 2 * kMaxNesting + 1);
  EXPECT_EQ(nested("{'@nest': ", "}", kMaxNesting).statements.size(), 1);
  EXPECT_EQ(nested("{'@context': {'q': 'x:q'}, 'q': ", "}", kMaxNesting).statements.size(),
            kMaxNesting + 1);
  EXPECT_EQ(nested("[", "]", 3 * kMaxNesting).diagnostics.at(0).kind, "nesting too deep");
  EXPECT_EQ(nested("{'@context': {'q': ", "}}", 100).diagnostics.at(0).kind, "nesting too deep");
  std::string chain = "'t1000': 'x:'";
  for (int i = 0; i < 1000; ++i) chain += fmt::format(", 't{}': 't{}:'", i, i + 1);
  EXPECT_EQ(Read("{'@context': {" + chain + "}}").diagnostics.at(0).kind, "nesting too deep");
}

}  // namespace
}  // namespace ingot
