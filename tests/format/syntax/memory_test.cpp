// What readers hold is counted, and the estimate after a refusal is enough.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "format/syntax/document_memory.h"
#include "format/syntax/memory_estimator.h"
#include "tests/support/syntax/documents.h"

namespace ingot {
namespace {

TEST(DocumentMemory, DocumentsShareThePoolAndGiveItBack) {
  MemoryAccount pool(10 * kMiB);
  ReadOptions options = OptionsFor(Syntax::kTurtle);
  options.memory_pool = &pool;
  DocumentMemory second(options);
  {
    DocumentMemory first(options);
    first.Reserve(Held::kPrefixes, 6 * kMiB);
    EXPECT_FALSE(first.TryReserve(Held::kStatement, 5 * kMiB + 1));
    EXPECT_STREQ(first.Refusal(Held::kStatement, 5 * kMiB).cause, CauseOf(Held::kPrefixes));
    EXPECT_EQ(first.Refusal(Held::kStatement, 7 * kMiB).cause, nullptr);
    first.Reserve(Held::kStatement, 11 * kMiB - first.reserved(Held::kPrefixes));
    EXPECT_TRUE(second.TryReserve(Held::kXmlParser, kUnpooledBytes));
    EXPECT_THROW(second.Reserve(Held::kXmlParser, 2 * kMiB), TooLargeForMemory);
    first.Release(Held::kStatement);
    EXPECT_TRUE(second.TryReserve(Held::kXmlParser, 2 * kMiB));
  }
  EXPECT_TRUE(second.TryReserve(Held::kXmlParser, 10 * kMiB + kUnpooledBytes));
  EXPECT_FALSE(second.TryReserve(Held::kXmlIds, 1));
}

std::string Numbered(std::string_view pattern, size_t count, size_t first = 0) {
  std::string text;
  for (size_t i = first; i < first + count; ++i) text += fmt::format(fmt::runtime(pattern), i);
  return text;
}

// Parts of a document that take memory in proportion to `size`, each in another way.
std::vector<std::string> JsonParts(size_t size) {
  std::vector<std::string> parts = {
      Numbered(R"("http://e/p{}":1,)", size),
      R"("x:p":[)" + Numbered("[{}],", 4 * size) + "0],",
      R"("x:p":")" + Repeat(R"(a\"]},\n)", 20 * size) + "\",",
      R"("@context":{)" + Numbered(R"("t{0}":{{"@id":"x:{0}"}},)", size) + R"("u":"x:"},)",
      R"("@context":{"@vocab":"x:)" + Repeat("v", 500) + "\"}," + Numbered(R"("{}":1,)", size),
      R"("x:p":{"@value":[)" + Numbered(R"("{}",)", 4 * size) + R"(0],"@type":"@json"},)"};
  for (std::string& part : parts) part = fmt::format(R"({{{}"@id":"x:s"}},)", part);
  return parts;
}

std::vector<std::string> XmlParts(size_t size) {
  std::vector<std::string> parts = {
      ">" + Numbered("<p{0}>v</p{0}>", 5 * size, size * size),
      Numbered(" r:_{}='>'", size) + ">",
      ">" + Numbered("<p xmlns:n{}='x:'/>", size, size * size),
      "><p><![CDATA[" + Repeat("<\"]]\n", 30 * size) + "]]></p>",
      "><p r:parseType='Literal'>" + Repeat("<b a='1'/><!-- > -->", 5 * size) + "</p>",
      "><p r:resource='x:" + Repeat("a", 100 * size) + "'/>",
      ">" + Repeat("<p><r:Description>", size) + Repeat("</r:Description></p>", size)};
  for (std::string& part : parts) part = fmt::format("<r:Description{}</r:Description>", part);
  return parts;
}

TEST(MemoryEstimate, WhatARefusalNamesIsEnoughForTheWholeDocument) {
  const std::vector json = {JsonParts(10), JsonParts(3000), JsonParts(9000)};
  const std::vector xml = {XmlParts(10), XmlParts(3000), XmlParts(9000)};
  int refusals = 0;
  for (uint32_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const bool is_json = seed % 2 == 0;
    std::string text =
        !is_json        ? "<r:RDF xmlns='x:' xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
        : seed % 4 == 0 ? "["
                        : R"({"@context":{},"@graph":[)";
    for (const auto& parts : is_json ? json : xml) text += parts[random() % parts.size()];
    text += !is_json ? "</r:RDF>" : seed % 4 == 0 ? "{}]" : "{}]}";
    ReadOptions options = OptionsFor(is_json ? Syntax::kJsonLd : Syntax::kRdfXml);
    const Reading expected = ReadDocument(text, options);
    ASSERT_TRUE(expected.problems.empty()) << expected.problems[0].message;

    MemoryAccount none(0);
    options.memory_pool = &none;
    options.max_statement_bytes = 64 * kKiB;
    try {
      ReadDocument(text, options);
    } catch (const TooLargeForMemory& refusal) {
      ++refusals;
      MemoryAccount enough(refusal.need.pool_bytes(1));
      options.memory_pool = &enough;
      options.max_statement_bytes = refusal.need.statement_bytes();
      EXPECT_NO_THROW(EXPECT_TRUE(ReadDocument(text, options).statements == expected.statements));
    }
  }
  EXPECT_GT(refusals, 35);
}

TEST(MemoryEstimate, TurtleStatementsEndOnlyOutsideStringsIrisAndComments) {
  const std::string small = Repeat("<x:s> <x:p> \"\" , 1.5 .\n# \"'\nPREFIX p: <x:>\n", 5000);
  for (const std::string& large :
       {"[] a \"\"\"" + Repeat("\"\" .\n", 4000) + "\"\"\" .",
        "[] a '" + Repeat("\\' . ", 4000) + "' .", "[] a (" + Repeat("<x:#'> # .\n", 2000) + ") .",
        "[ a 1" + Repeat(", 1", 200'000) + "] ."}) {
    SCOPED_TRACE(large.substr(0, 30));
    const std::string text = fmt::format("{0}{1}\n{0}", small, large);
    const auto estimator = MakeMemoryEstimator(Syntax::kTurtle, 0);
    for (size_t at = 0; at < text.size(); at += 7) estimator->Feed(text.substr(at, 7));
    EXPECT_GE(estimator->need().statement_bytes(), large.size());
    EXPECT_LT(estimator->need().statement_bytes(), 3 * large.size());
    EXPECT_LT(estimator->need().held_bytes, 2 * kKiB);  // The prefix counts once.
  }
}

}  // namespace
}  // namespace ingot
