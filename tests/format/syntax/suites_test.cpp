#include <gtest/gtest.h>

#include <set>

#include "base/file_system.h"
#include "tests/support/folders.h"
#include "tests/support/syntax/documents.h"

namespace ingot {
namespace {

struct SuiteCase {
  std::string kind;
  std::string input;
  std::string expected;
  std::string base;
};

std::string Contents(const std::string& folder, const std::string& name) {
  return ReadFile(LocalFileSystem(), folder + "/" + name);
}

void RunCase(const std::string& folder, const SuiteCase& test, ReadOptions options) {
  SCOPED_TRACE(test.input);
  options.base = test.base;
  const std::string input = Contents(folder, test.input);
  const ReadResult result = ReadDocument(input, options);
  EXPECT_EQ(result.diagnostics.empty(), test.kind != "negative") << result.Content();
  if (test.kind == "eval") {
    const ReadResult expected =
        ReadDocument(Contents(folder, test.expected), OptionsFor(Syntax::kNQuads));
    EXPECT_TRUE(expected.diagnostics.empty());
    EXPECT_EQ(WithoutLabels(result.statements), WithoutLabels(expected.statements));
  }
  options.batch_bytes = 1;
  EXPECT_EQ(ReadDocument(input, options).Content(), result.Content());
}

TEST(Suites, RdfXmlPassesTheW3cTests) {
  const auto folder = OutsideSuite("w3c-rdf");
  if (!folder) GTEST_SKIP() << "the W3C RDF tests are not here";
  int count = 0;
  for (const auto& row : ReadTsvRows(*folder + "/index.tsv")) {
    if (!row[3].ends_with(".rdf")) continue;
    RunCase(*folder, {row[2], row[3], row[4], row[5]}, OptionsFor(Syntax::kRdfXml));
    ++count;
  }
  EXPECT_GE(count, 197);
}

TEST(Suites, JsonLdPassesTheW3cTestsThatNeedNoOptionButContexts) {
  const auto folder = OutsideSuite("jsonld");
  if (!folder) GTEST_SKIP() << "the W3C JSON-LD tests are not here";
  ReadOptions options = OptionsFor(Syntax::kJsonLd);
  options.find_context = [&](const std::string& url) -> std::optional<std::string> {
    const std::string name = url.substr(url.find("/tests/") + 7);
    if (!LocalFileSystem().Stat(*folder + "/" + name)) return std::nullopt;
    return Contents(*folder, name);
  };
  int count = 0;
  for (const auto& row : ReadTsvRows(*folder + "/index.tsv")) {
    const std::string& needs = row[5];
    if (needs != "-" && needs != "remote-context" && needs != "base-option") {
      continue;
    }
    RunCase(*folder, {row[1], row[2], row[3], row[4]}, options);
    ++count;
  }
  EXPECT_GE(count, 443);
}

TEST(Suites, PublishedFilesHaveTheStatementCountsOfOtherParsers) {
  const auto folder = OutsideSuite("real");
  if (!folder) GTEST_SKIP() << "the published files are not here";
  int count = 0;
  for (const auto& row : ReadTsvRows(*folder + "/expected.tsv")) {
    const std::string& name = row[0];
    const Syntax syntax = SyntaxOfExtension(name.substr(name.rfind('.') + 1)).value();
    if (IsTurtleFamily(syntax)) continue;
    ReadResult result = ReadDocument(Contents(*folder, name), OptionsFor(syntax));
    const std::set<std::string> distinct(result.statements.begin(), result.statements.end());
    EXPECT_EQ(std::to_string(distinct.size()), row[1]) << name;
    result.statements.clear();
    EXPECT_EQ(Summary(result), "") << name;
    ++count;
  }
  EXPECT_GE(count, 10);
}

}  // namespace
}  // namespace ingot
