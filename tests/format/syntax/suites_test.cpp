#include <gtest/gtest.h>

#include <map>
#include <set>
#include <sstream>

#include "base/file_system.h"
#include "tests/format/syntax/documents.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

using Row = std::map<std::string, std::string>;

std::string Contents(const std::string& folder, const std::string& name) {
  return ReadFile(LocalFileSystem(), folder + "/" + name);
}

std::vector<Row> Table(const std::string& text) {
  std::vector<Row> rows;
  std::vector<std::string> columns;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream stream(line);
    std::vector<std::string> cells;
    for (std::string cell; std::getline(stream, cell, '\t');) cells.push_back(cell);
    if (columns.empty()) {
      columns = cells;
      continue;
    }
    Row& row = rows.emplace_back();
    for (size_t i = 0; i < cells.size(); ++i) row[columns[i]] = cells[i];
  }
  return rows;
}

void RunCase(const std::string& folder, Row& row, ReadOptions options) {
  SCOPED_TRACE(row["input"]);
  options.base = row["base"];
  const std::string input = Contents(folder, row["input"]);
  const Reading reading = ReadDocument(input, options);
  EXPECT_EQ(reading.problems.empty(), row["kind"] != "negative") << reading.Content();
  if (row["kind"] == "eval") {
    const Reading expected =
        ReadDocument(Contents(folder, row["expected"]), OptionsFor(Syntax::kNQuads));
    EXPECT_TRUE(expected.problems.empty());
    EXPECT_EQ(UpToBlankLabels(reading), UpToBlankLabels(expected));
  }
  options.batch_bytes = 1;
  EXPECT_EQ(ReadDocument(input, options).Content(), reading.Content());
}

TEST(Suites, RdfXmlPassesTheW3cTests) {
  const auto folder = OutsideSuite("w3c-rdf");
  if (!folder) GTEST_SKIP() << "the W3C RDF tests are not here";
  int count = 0;
  for (Row& row : Table(Contents(*folder, "index.tsv"))) {
    if (!row["input"].ends_with(".rdf")) continue;
    RunCase(*folder, row, OptionsFor(Syntax::kRdfXml));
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
  for (Row& row : Table(Contents(*folder, "index.tsv"))) {
    if (row["needs"] != "-" && row["needs"] != "remote-context" && row["needs"] != "base-option") {
      continue;
    }
    RunCase(*folder, row, options);
    ++count;
  }
  EXPECT_GE(count, 443);
}

TEST(Suites, PublishedFilesHoldTheStatementsThatOtherReadersCount) {
  const auto folder = OutsideSuite("real");
  if (!folder) GTEST_SKIP() << "the published files are not here";
  int count = 0;
  for (Row& row : Table(Contents(*folder, "expected.tsv"))) {
    const std::string& name = row["file"];
    const Syntax syntax = SyntaxOfExtension(name.substr(name.rfind('.') + 1)).value();
    if (IsTurtleFamily(syntax)) continue;
    Reading reading = ReadDocument(Contents(*folder, name), OptionsFor(syntax));
    const std::set<std::string> distinct(reading.statements.begin(), reading.statements.end());
    EXPECT_EQ(std::to_string(distinct.size()), row["distinct_statements"]) << name;
    reading.statements.clear();
    EXPECT_EQ(Summary(reading), "") << name;
    ++count;
  }
  EXPECT_GE(count, 10);
}

}  // namespace
}  // namespace ingot
