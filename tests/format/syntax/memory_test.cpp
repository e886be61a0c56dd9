// Tests that readers account for their memory, and that the estimate after an error is sufficient.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "format/syntax/common/batch_builder.h"
#include "format/syntax/common/document_memory.h"
#include "format/syntax/factories.h"
#include "tests/support/syntax/documents.h"

namespace ingot {
namespace {

TEST(DocumentMemory, DocumentsShareThePoolAndReleaseTheirReservations) {
  MemoryAccount pool(10 * kMiB);
  ReadOptions options = OptionsFor(Syntax::kTurtle);
  options.memory_pool = &pool;
  DocumentMemory second(options);
  {
    DocumentMemory first(options);
    first.Reserve(MemoryUse::kPrefixes, 6 * kMiB);
    EXPECT_FALSE(first.TryReserve(MemoryUse::kStatement, 5 * kMiB + 1));
    EXPECT_STREQ(first.MakeError(MemoryUse::kStatement, 5 * kMiB).cause,
                 DescribeUse(MemoryUse::kPrefixes));
    EXPECT_EQ(first.MakeError(MemoryUse::kStatement, 7 * kMiB).cause, nullptr);
    first.Reserve(MemoryUse::kStatement, 11 * kMiB - first.reserved(MemoryUse::kPrefixes));
    EXPECT_TRUE(second.TryReserve(MemoryUse::kXmlParser, kUnpooledBytes));
    EXPECT_THROW(second.Reserve(MemoryUse::kXmlParser, 2 * kMiB), TooLargeForMemoryError);
    first.Release(MemoryUse::kStatement);
    EXPECT_TRUE(second.TryReserve(MemoryUse::kXmlParser, 2 * kMiB));
  }
  EXPECT_TRUE(second.TryReserve(MemoryUse::kXmlParser, 10 * kMiB + kUnpooledBytes));
  EXPECT_FALSE(second.TryReserve(MemoryUse::kXmlIds, 1));
}

TEST(ReadErrors, EachIsAnErrorWithAMessage) {
  const auto message_of = [](const Error& error) { return std::string(error.what()); };
  InvalidInputError invalid("bad IRI", "the cause");
  invalid.message.insert(0, "the context: ");
  EXPECT_EQ(message_of(invalid), "the context: the cause");
  EXPECT_NE(message_of(TooLargeForMemoryError(1, 2)).find("--memory"), std::string::npos);
  EXPECT_NE(message_of(ReadAbortedError()), "");
}

std::string Numbered(std::string_view pattern, size_t count, size_t first = 0) {
  std::string text;
  for (size_t i = first; i < first + count; ++i) text += fmt::format(fmt::runtime(pattern), i);
  return text;
}

// Returns parts of a document, each of which uses memory in proportion to `size` in a different
// way.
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

TEST(MemoryEstimate, TheEstimateInAMemoryErrorIsSufficientForTheWholeDocument) {
  const std::vector json = {JsonParts(10), JsonParts(3000), JsonParts(9000)};
  const std::vector xml = {XmlParts(10), XmlParts(3000), XmlParts(9000)};
  int memory_errors = 0;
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
    const ReadResult expected = ReadDocument(text, options);
    ASSERT_TRUE(expected.diagnostics.empty()) << expected.diagnostics[0].message;

    MemoryAccount none(0);
    options.memory_pool = &none;
    options.max_statement_bytes = 64 * kKiB;
    try {
      ReadDocument(text, options);
    } catch (const TooLargeForMemoryError& memory_error) {
      ++memory_errors;
      MemoryAccount enough(memory_error.required.pool_bytes(1));
      options.memory_pool = &enough;
      options.max_statement_bytes = memory_error.required.statement_bytes();
      EXPECT_NO_THROW(EXPECT_TRUE(ReadDocument(text, options).statements == expected.statements));
    }
  }
  EXPECT_GT(memory_errors, 35);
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
    EXPECT_GE(estimator->requirement().statement_bytes(), large.size());
    EXPECT_LT(estimator->requirement().statement_bytes(), 3 * large.size());
    EXPECT_LT(estimator->requirement().state_bytes, 2 * kKiB);  // The prefix counts once.
  }
}

}  // namespace
}  // namespace ingot
