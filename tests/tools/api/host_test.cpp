// Tests the library inside a host program that has its own locale and limits.

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <clocale>
#include <cstdlib>

#include "ingot/ingot.h"
#include "tests/support/fault_trials.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

TEST(Host, ACommaDecimalLocaleChangesNeitherTheImageNorAQueryResult) {
  const TestFolder folder;
  const std::string make_locale = "localedef -i de_DE -f UTF-8 '" + folder / "de_DE.UTF-8" + "'";
  if (std::system(make_locale.c_str()) != 0) GTEST_SKIP() << "The package locales is missing.";
  std::string text = "<urn:s> <urn:p> +5.5e0, 1.5e999, 4.9e-324, +5.25 .\n";
  for (int i = 0; i < 100; ++i) {
    text += "<urn:s> <urn:p> " + std::to_string(i / 10) + "." + std::to_string(i % 10) + " .\n";
  }
  const std::string input = folder.Write("numbers.ttl", text);
  LoadFiles({input}, {.image = folder / "c", .indexes = {"literals"}});

  setenv("LOCPATH", folder.path().c_str(), 1);
  ASSERT_NE(std::setlocale(LC_ALL, "de_DE.UTF-8"), nullptr);
  EXPECT_EQ(std::strtod("0,5", nullptr), 0.5);
  LoadFiles({input}, {.image = folder / "german", .indexes = {"literals"}});
  std::string answer;
  ImageReader(folder / "german")
      .Query({.text = "SELECT (COUNT(*) AS ?n) (MIN(?o + 0.5e0) AS ?least) "
                      "{ ?s ?p ?o FILTER(?o > 5.2 && ?o < +5.8) }"},
             "csv", [&](std::string_view bytes) { answer += bytes; });
  std::setlocale(LC_ALL, "C");
  unsetenv("LOCPATH");

  EXPECT_TRUE(ContentOf(folder / "c") == ContentOf(folder / "german"));
  EXPECT_EQ(answer, "n,least\r\n7,5.75E0\r\n");
}

TEST(Host, ALoadLeavesTheLimitsOfTheProcessAlone) {
  const auto limits = [] {
    rlimit files{};
    getrlimit(RLIMIT_NOFILE, &files);
    return files.rlim_cur;
  };
  rlimit original{};
  getrlimit(RLIMIT_NOFILE, &original);
  const rlimit lowered{200, original.rlim_max};
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &lowered), 0);
  const auto before = limits();

  const TestFolder folder;
  int given = 0;
  const auto source = [&]() -> std::optional<Statement> {
    EXPECT_EQ(limits(), before);
    if (++given > 10) return std::nullopt;
    return Statement{"<urn:s>", "<urn:p>", "<urn:o>", ""};
  };
  LoadStatements(source, {.image = folder / "image", .threads = 40});
  EXPECT_EQ(limits(), before);
  setrlimit(RLIMIT_NOFILE, &original);
}

TEST(Host, TheDeepestInputsFitTheStacksOfTheHostsThreads) {
  const auto nested = [](const std::string& open, const std::string& core,
                         const std::string& close) {
    std::string text;
    for (int i = 0; i < 9990; ++i) text += open;
    text += core;
    for (int i = 0; i < 9990; ++i) text += close;
    return text;
  };
  const std::pair<std::string, std::string> documents[] = {
      {"ttl", "<urn:s> <urn:p> " + nested("[ <urn:p> ", "1", " ]") + " ."},
      {"ttl", "<urn:s> <urn:p> " + nested("( ", "1", " )") + " ."},
      {"nt", "<urn:s> <urn:p> " + nested("<<( _:s <urn:p> ", "_:o", " )>>") + " ."},
      {"jsonld", nested(R"({"urn:p":)", "1", "}")},
      {"rdf", R"(<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:">)" +
                  nested("<T><p>", "1", "</p></T>") + "</r:RDF>"}};
  for (const auto& [extension, text] : documents) {
    const TestFolder folder;
    // With several files, the library's own threads parse too.
    for (int i = 0; i < 6; ++i) folder.Write("in/" + std::to_string(i) + "." + extension, text);
    EXPECT_GE(
        LoadFiles({folder / "in"}, {.image = folder / "image", .threads = 2}).image.statements, 6);
  }
}

}  // namespace
}  // namespace ingot
