#include "tools/export/prefixes.h"

#include <random>

#include "format/syntax/write/prefix_names.h"
#include "format/syntax/write/writers.h"
#include "tests/tools/export/export_fixture.h"

namespace ingot {
namespace {

using Declared = std::map<std::string, std::string>;

class PrefixesTest : public ExportTest {
 protected:
  // Returns the prefixes of an export, and checks that it has the statements of an N-Quads export.
  Declared DeclaredIn(const Image& image, const ExportOptions& options = {},
                      const std::string& name = "a.trig") {
    ExportToString(image, name, options);
    const Image loaded = LoadFile(folder_ / name);
    EXPECT_EQ(LinesOf(ExportToString(loaded, "b.nq")),
              LinesOf(ExportToString(image, "a.nq", {.graph = options.graph})));
    return loaded.manifest().prefixes;
  }
};

TEST_F(PrefixesTest, RareWellKnownNamespacesAndCommonOthersGetPrefixes) {
  std::string quads = "<http://rare.example/a> <http://www.w3.org/ns/prov#used> \"x\" .\n";
  for (int i = 0; i < 12'000; ++i) {
    quads += fmt::format(
        "<http://example.org/books/{0}> <http://xmlns.com/foaf/0.1/age> "
        "\"{0}\"^^<http://example.org/owl/unit> .\n",
        i);
  }
  const Image image = LoadFile(folder_.Write("in.nq", quads), {"pso", "pos", "spo"});
  EXPECT_EQ(DeclaredIn(image), (Declared{{"books", "http://example.org/books/"},
                                         {"example", "http://example.org/owl/"},
                                         {"foaf", "http://xmlns.com/foaf/0.1/"},
                                         {"prov", "http://www.w3.org/ns/prov#"}}));
  EXPECT_TRUE(ExportToString(image, "b.trig", {.index = "pos"}) == folder_.Read("a.trig"));
}

TEST_F(PrefixesTest, GivenPrefixesPrecedeThoseOfTheImageWhichPrecedeNewOnes) {
  const Image image = LoadFile(folder_.Write("in.ttl", R"(
      @prefix foaf: <http://other.org/foaf/> . @prefix unused: <http://unused.org/> .
      foaf:a <http://xmlns.com/foaf/0.1/knows> <http://e.org/skos/a>, <http://e.org/skos/b>,
          <http://e.org/skos/c> .)"));
  const Declared own = image.manifest().prefixes;
  Declared expected = own;
  expected.insert({{"foaf2", "http://xmlns.com/foaf/0.1/"}, {"skos2", "http://e.org/skos/"}});
  EXPECT_EQ(DeclaredIn(image), expected);
  EXPECT_EQ(DeclaredIn(image, {.prefixes = {PrefixMode::kImage}}), own);
  EXPECT_EQ(DeclaredIn(image, {.prefixes = {PrefixMode::kNone}}), Declared());
  EXPECT_EQ(DeclaredIn(image, {}, "a.brf"), own);

  ExportOptions options{.prefixes = {PrefixMode::kImage}};
  options.prefixes.Add("foaf:=<http://xmlns.com/foaf/0.1/>");
  options.prefixes.Add("=http://e.org/?a=");
  EXPECT_EQ(DeclaredIn(image, options), (Declared{{"", "http://e.org/?a="},
                                                  {"foaf", "http://xmlns.com/foaf/0.1/"},
                                                  {"unused", "http://unused.org/"}}));
  for (const char* bad : {"a", "a=", "a=relative", "1a=x:y", "a b=x:y", "a=x: y", "foaf=x:y",
                          "true=x:y", "\xff=x:y"}) {
    EXPECT_THROW(options.prefixes.Add(bad), UsageError) << bad;
  }
}

TEST_F(PrefixesTest, OneGraphRevealsNoNamespaceOfAnother) {
  const Image image = LoadFile(folder_.Write("in.trig", R"(
      @prefix open: <http://open.org/> . @prefix secret: <http://secret.org/> .
      open:g { open:a open:p open:b }
      secret:g { secret:a <http://xmlns.com/foaf/0.1/knows> <http://hidden.org/a>,
                     <http://hidden.org/b>, <http://hidden.org/c> })"));
  ASSERT_EQ(DeclaredIn(image).size(), 4);
  for (const std::string name : {"a.trig", "a.brf"}) {
    EXPECT_EQ(DeclaredIn(image, {.graph = "http://open.org/g"}, name),
              (Declared{{"open", "http://open.org/"}}));
  }
  EXPECT_EQ(ExportToString(image, "a.rdf", {.graph = "http://open.org/g"}).find("secret"),
            std::string::npos);
}

TEST(PrefixNames, AreValidDistinctAndNeverMisleading) {
  const char* const words[] = {"foaf", "true", "xml", "rdf", "a", "1", "é", "book", "data", "%20"};
  std::mt19937 random(1);
  std::set<std::string> taken;
  for (int i = 0; i < 500; ++i) {
    std::string iri = random() % 2 == 0 ? "urn:" : "http://e.org/";
    for (auto left = random() % 3 + 1; left > 0; --left) iri.append(words[random() % 10]) += '/';
    ASSERT_EQ(NamespaceOf(iri + "x"), iri);
    const std::string name = NewPrefixName(iri, taken);
    EXPECT_TRUE(IsTurtlePrefix({name, iri}) && taken.insert(name).second) << name;
    for (const CustomaryPrefix& customary : CustomaryPrefixes()) EXPECT_NE(name, customary.name);
  }
  for (const char* iri : {"http://e.org", "mailto:a", "x:a", "http://e.org/a(b)", "file:///a"}) {
    EXPECT_EQ(NamespaceOf(iri), "") << iri;
  }
}

}  // namespace
}  // namespace ingot
