#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>

#include "base/error.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/common/batch_builder.h"
#include "format/syntax/factories.h"
#include "tests/support/syntax/documents.h"

namespace ingot {
namespace {

using enum Syntax;
using Quad = std::array<std::string, 4>;  // The graph comes first, as in the sort order.

constexpr Syntax kAll[] = {kNTriples, kNQuads, kTurtle,    kTriG,  kN3,
                           kRdfXml,   kTriX,   kBinaryRdf, kJsonLd};

bool HasDirections(Syntax syntax) { return syntax <= kTriG || syntax == kRdfXml; }
bool HasTripleTerms(Syntax syntax) { return HasDirections(syntax) || syntax == kBinaryRdf; }

// Generates statements that `syntax` can represent from a small set of edge cases.
class Generator {
 public:
  Generator(Syntax syntax, unsigned seed) : syntax_(syntax), random_(seed) {}

  Quad Next() {
    return {HasGraphs(syntax_) && RandomBelow(2) == 0 ? Resource() : "", Resource(), Predicate(),
            Object()};
  }

  size_t RandomBelow(size_t limit) { return random_() % limit; }

 private:
  std::string Pick(std::initializer_list<std::string_view> choices) {
    return std::string(choices.begin()[RandomBelow(choices.size())]);
  }

  std::string Iri(std::string_view end) {
    std::string iri =
        "<" + Pick({"http://e/", "http://e/a", "http://e/x/../y?a&b#", "e:", "urn:é"});
    iri += Pick({"", "", "1", "-", ".", "%41", "%4", "·", "a:b", "(", "😀", "語"});
    return iri.append(end).append(">");
  }

  std::string Resource() {
    return RandomBelow(3) == 0 ? Pick({"_:a", "_:1", "_:_1", "_:é.b"}) : Iri(Pick({"", "s"}));
  }

  std::string Predicate() {
    return RandomBelow(4) == 0 ? std::string(rdf::kType) : Iri(Pick({"p", "名"}));
  }

  std::string Object() {
    std::string term;
    if (HasTripleTerms(syntax_) && RandomBelow(6) == 0) {
      const std::string subject = Resource();
      const std::string predicate = Predicate();
      AppendTripleTerm(term, subject, predicate, Object());
      return term;
    }
    if (RandomBelow(3) == 0) return Resource();
    std::string text;
    for (size_t i = RandomBelow(4); i > 0; --i) {
      text += Pick({"1", "0", ".", "e", "-", "true", " ", "\r", "\n", "\t", "\"", "\\", "]]>", "<&",
                    "😀", "\x7F", "\uFFFD", "@id"});
    }
    if (syntax_ != kRdfXml && syntax_ != kTriX && RandomBelow(8) == 0) text += {'\0', '\b'};
    if (RandomBelow(3) == 0) {
      AppendLanguageLiteral(term, text, "en-gb", HasDirections(syntax_) ? Pick({"", "rtl"}) : "");
    } else {
      AppendTypedLiteral(term, text,
                         Pick({xsd::kString, xsd::kInteger, xsd::kDecimal, xsd::kDouble,
                               xsd::kBoolean, rdf::kXmlLiteral, rdf::kJson, "<http://e/a&b>"}));
    }
    return term;
  }

  Syntax syntax_;
  std::mt19937 random_;
};

TEST(RdfWriter, OutputRoundTripsInAnyOrderAndWithAnyRangeBoundaries) {
  const std::vector<Prefix> prefixes = {{"", "http://e/"},    {"a", "http://e/a"},
                                        {"a", "urn:"},        {"rdf", "http://e/x/../y?a&b#"},
                                        {"e", "urn:é"},       {"1", "e:"},
                                        {"xml", "http://e/"}, {"x", std::string(xsd::kNamespace)}};
  for (const Syntax syntax : kAll) {
    for (unsigned seed = 0; seed < 60; ++seed) {
      SCOPED_TRACE(testing::Message() << SyntaxName(syntax) << ", seed " << seed);
      Generator generator(syntax, seed);
      std::vector<Quad> quads;
      while (quads.size() < seed) {
        Quad quad = generator.Next();
        if (!quads.empty())
          std::copy_n(quads.back().begin(), generator.RandomBelow(4), quad.begin());
        quads.push_back(quad);
      }
      if (seed % 2 == 0) std::ranges::sort(quads);
      std::vector<Statement> statements;
      ReadResult expected;
      for (const auto& [graph, subject, predicate, object] : quads) {
        statements.push_back({subject, predicate, object, graph});
        const std::string line = ToNQuadsLine(statements.back());
        expected.statements.push_back(line.substr(0, line.size() - 2));
      }
      const std::string reference = WriteDocument(syntax, statements, prefixes);
      const ReadResult result = ReadDocument(reference, OptionsFor(syntax));
      ASSERT_TRUE(result.diagnostics.empty() && result.fixes.empty())
          << reference << result.Content();
      ASSERT_EQ(WithoutLabels(result.statements), WithoutLabels(expected.statements)) << reference;

      const auto writer = MakeWriter(syntax, prefixes);
      std::string joined;
      writer->WriteHeader(joined);
      for (size_t at = 0, size = 0; at < statements.size(); at += size) {
        size = std::min(generator.RandomBelow(4), statements.size() - at);
        std::string range;
        writer->WriteStatements(at == 0 ? nullptr : &statements[at - 1], {&statements[at], size},
                                range);
        joined += range;
      }
      writer->WriteFooter(statements.empty() ? nullptr : &statements.back(), joined);
      ASSERT_EQ(joined, reference);
    }
  }
}

TEST(RdfWriter, TriGIsGroupedAndAbbreviated) {
  const std::string decimal = "^^" + std::string(xsd::kDecimal);
  const std::string exact = "\"1.50\"" + decimal;
  const std::string inexact = "\"1.\"" + decimal;
  const Statement statements[] = {
      {"<http://e/s>", "<http://e/p>", exact},
      {"<http://e/s>", "<http://e/p>", inexact},
      {"<http://e/s>", rdf::kType, "<http://e/GO_1>"},
      {"_:b", "<http://e/p>", "<http://e/a/b>"},
      {"<http://e/s>", "<http://e/p>", "<<( _:b <http://e/p> \"a\"@en )>>", "<http://e/g>"},
  };
  const std::vector<Prefix> prefixes = {
      {"", "http://e/"}, {"go", "http://e/GO_"}, {"xsd", std::string(xsd::kNamespace)}};
  EXPECT_EQ(WriteDocument(kTriG, statements, prefixes), R"(@prefix : <http://e/> .
@prefix go: <http://e/GO_> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

:s :p 1.50 ,
        "1."^^xsd:decimal ;
    a go:1 .

_:b :p <http://e/a/b> .

:g {
    :s :p <<( _:b :p "a"@en )>> .
}
)");
}

TEST(RdfWriter, AnUnrepresentableTermIsAnErrorThatNamesIt) {
  const struct {
    std::vector<Syntax> rejecting;
    Statement statement;
    std::string_view message;
  } cases[] = {
      {{kNTriples, kTurtle, kN3, kRdfXml}, {"_:s", "<e:p>", "_:o", "<e:g>"}, "named graph: <e:g>"},
      {{kRdfXml, kTriX}, {"_:s", "<e:p>", R"("a\u0001")"}, R"(U+0001: "a\u0001")"},
      {{kRdfXml, kTriX}, {"_:s", "<e:p>", R"("\f")"}, "U+000C"},
      {{kRdfXml, kTriX}, {"<e:\uFFFE>", "<e:p>", "_:o"}, "U+FFFE"},
      {{kRdfXml}, {"_:s", "<http://e/1>", "_:o"}, "XML name: <http://e/1>"},
      {{kRdfXml}, {"_:s", "<http://www.w3.org/2000/xmlns/p>", "_:o"}, "XML name"},
      {{kRdfXml}, {"_:s", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#li>", "_:o"}, "#li>"},
      {{kN3, kTriX, kJsonLd}, {"_:s", "<e:p>", "<<( _:s <e:p> _:o )>>"}, "triple term: <<("},
      {{kN3, kTriX, kBinaryRdf, kJsonLd}, {"_:s", "<e:p>", "\"a\"@en--ltr"}, "base direction"},
      {{kJsonLd}, {"<e:a#b#c>", "<e:p>", "_:o"}, "<e:a#b#c>"},
  };
  for (const auto& [rejecting, statement, message] : cases) {
    for (const Syntax syntax : kAll) {
      std::string error;
      try {
        WriteDocument(syntax, {&statement, 1});
      } catch (const Error& thrown) {
        error = thrown.what();
      }
      EXPECT_EQ(error.find(message) != std::string::npos,
                std::ranges::count(rejecting, syntax) == 1)
          << SyntaxName(syntax) << ", " << message << ": " << error;
    }
  }
}

TEST(RdfWriter, TheDeepestTripleTermRoundTrips) {
  const std::string term =
      Repeat("<<( <e:s> <e:p> ", kMaxNesting) + "<e:o>" + Repeat(" )>>", kMaxNesting);
  const Statement statement{"<e:s>", "<e:p>", term};
  for (const Syntax syntax : {kTurtle, kRdfXml, kBinaryRdf}) {
    const ReadResult result =
        ReadDocument(WriteDocument(syntax, {&statement, 1}), OptionsFor(syntax));
    EXPECT_TRUE(result.AsNQuads() == ToNQuadsLine(statement) + "\n") << SyntaxName(syntax);
  }
}

}  // namespace
}  // namespace ingot
