// Tests terms, IRIs, UTF-8, blank node labels and the checks of --verify.

#include <gtest/gtest.h>

#include "format/rdf/blank_nodes.h"
#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/verify.h"
#include "format/rdf/vocabulary.h"

namespace ingot {
namespace {

using Texts = std::vector<std::string>;

TEST(Terms, EveryCharacterSurvivesEscaping) {
  std::string text;
  for (char32_t code = 0; code <= kMaxCodePoint; code += code < 0x10100 ? 1 : 0xFF) {
    if (IsSurrogate(code)) continue;
    const size_t at = text.size();
    AppendUtf8(text, code);
    ASSERT_EQ(DecodeUtf8(std::string_view(text).substr(at)).code, code);
  }
  std::string term;
  AppendLiteral(term, text);
  EXPECT_TRUE(IsValidUtf8(term));
  EXPECT_TRUE(
      term.starts_with(R"("\u0000\u0001\u0002\u0003\u0004\u0005\u0006\u0007\b\t\n\u000B\f\r)"));
  EXPECT_NE(term.find("\xEF\xBF\xBD\\uFFFE\\uFFFF"), std::string::npos);
  EXPECT_TRUE(Unescape(SplitLiteral(term).escaped) == text);
}

TEST(Terms, SplittingUndoesBuilding) {
  std::string tagged, typed, plain, triple;
  AppendLanguageLiteral(tagged, "a\"@b", "EN-gb", "rtl");
  AppendTypedLiteral(typed, "01", xsd::kInteger);
  AppendTypedLiteral(plain, "a b", xsd::kString);
  AppendTripleTerm(triple, "_:s", "<x:p>", plain);
  EXPECT_EQ(tagged, R"("a\"@b"@en-gb--rtl)");
  EXPECT_EQ(SplitLiteral(tagged).escaped, R"(a\"@b)");
  EXPECT_EQ(SplitLiteral(tagged).language, "en-gb");
  EXPECT_EQ(SplitLiteral(tagged).direction, "rtl");
  EXPECT_EQ(SplitLiteral(typed).datatype, xsd::kInteger);
  EXPECT_EQ(triple, R"(<<( _:s <x:p> "a b" )>>)");
  EXPECT_EQ(KindOf(triple), TermKind::kTripleTerm);
  EXPECT_EQ(SplitTripleTerm(triple).predicate, "<x:p>");
  EXPECT_EQ(SplitTripleTerm(triple).object, plain);
}

TEST(Terms, LabelsAndTagsFollowNQuads) {
  for (const std::string& label : Texts{"a", "0", "_.a-", "é·"})
    EXPECT_TRUE(IsBlankLabel(label)) << label;
  for (const std::string& label : Texts{"", "-a", "a.", "a:b", "a\xFF"})
    EXPECT_FALSE(IsBlankLabel(label)) << label;
  for (const std::string& tag : Texts{"a", "en-US", "de-1oldfashioned"})
    EXPECT_TRUE(IsLanguageTag(tag)) << tag;
  for (const std::string& tag : Texts{"", "en-", "-a", "e1", "a--b", "ninechars"})
    EXPECT_FALSE(IsLanguageTag(tag)) << tag;
}

TEST(Utf8, OnlyTheShortestFormOfACharacterIsValid) {
  for (const std::string& bad : Texts{"\x80", "\xC0\xAF", "\xE0\x9F\xBF", "\xED\xA0\x80",
                                      "\xF0\x8F\xBF\xBF", "\xF4\x90\x80\x80", "\xE2\x82"}) {
    EXPECT_EQ(ValidUtf8Prefix("nine bytes é" + bad), 13);
  }
  EXPECT_EQ(Printable("é\x1B\xC2\x9B\xFF"), R"(é\u001B\u009B\xFF)");
}

TEST(Iris, ResolveAsRfc3986Says) {
  const std::string_view cases[][3] = {
      {"s://h/a/b?q#f", "", "s://h/a/b?q"},
      {"s://h/a/b?q#f", "#g", "s://h/a/b?q#g"},
      {"s://h/a/b?q", "?", "s://h/a/b?"},
      {"s://h/a/b?q", "c?x/../y", "s://h/a/c?x/../y"},
      {"s://h/a/b", "./c/./d/../e/.", "s://h/a/c/e/"},
      {"s://h/a/b", "../../../c", "s://h/c"},
      {"s://h/a/b", "..", "s://h/"},
      {"s://h/a/b", "..c/.d", "s://h/a/..c/.d"},
      {"s://h/a/b", "/c//../d", "s://h/c/d"},
      {"s://h/a/b", "//i/./c", "s://i/c"},
      {"s://h/a/b", "t:/c/../d", "t:/c/../d"},
      {"s://h", "c", "s://h/c"},
      {"s://h/a/../b/c", "d/e", "s://h/b/d/e"},
      {"urn:a", "b", "urn:b"},
  };
  for (const auto& [base, reference, result] : cases) {
    EXPECT_EQ(ResolveIri(base, reference), result);
    if (IsAbsoluteIri(reference)) continue;
    IriResolver resolver(base);
    const auto [front, back] = resolver.Resolve(reference);
    EXPECT_EQ(std::string(front).append(back), result);
  }
}

TEST(Iris, ForbiddenCharactersArePercentEncoded) {
  EXPECT_EQ(FileIri("/a b/é#%.ttl"), "file:///a%20b/%C3%A9%23%25.ttl");
  EXPECT_EQ(FindForbiddenInIri("x:é%|"), 5);
  EXPECT_EQ(EncodeForbiddenInIri("x:é%| \n"), "x:é%%7C%20%0A");
}

TEST(BlankNodes, ScopesAreReplacedInsideTripleTermsButNotInLiterals) {
  const std::string node = std::string(BlankNodeLabeler(7).LabelPrefix("x")) + "x";
  EXPECT_EQ(ReplaceScopes("<<( " + node + " <x:p> \"a " + node + "\" )>>", false,
                          [](uint64_t scope) { return scope + 5; }),
            "<<( _:b12_x <x:p> \"a _:a7_x\" )>>");
}

void ExpectVerdicts(const Texts& good, const Texts& bad, const std::string& kind,
                    const std::string& before, const std::string& after) {
  for (const Texts* texts : {&good, &bad}) {
    for (std::string term : *texts) {
      term.insert(0, before).append(after);
      EXPECT_EQ(VerifyTerm(term).value_or(TermViolation()).kind, texts == &good ? "" : kind)
          << term;
    }
  }
}

TEST(Verify, IrisFollowRfc3987) {
  ExpectVerdicts(
      {"x:", "s://u:p@é.org:80/%4a;b?/?\uE000#/?", "s://[::1]:8", "s://[v1.a:b]", "file:///a"},
      {"x:a#b#c", "x:50%", "x:%4", "x:?a[]", "x:\uE000", "x:\uFFFC", "s://h:p/", "s://[::g]",
       "s://a@b@c"},
      "bad IRI", "<", ">");
  ExpectVerdicts({"<x:a>"}, {"<x:%>", "\"\"^^<x:%>"}, "bad IRI", "<<( _:s <x:p> <<( <x:s> <x:p> ",
                 " )>> )>>");
}

TEST(Verify, LanguageTagsFollowBcp47) {
  ExpectVerdicts({"en", "zh-yue-hant-hk", "es-419", "de-ch-1996-fonipa", "en-a-bb-u-cc-x-1", "x-a",
                  "i-klingon", "ar--rtl"},
                 {"a", "de-oldfashioned", "en-us-gb", "en-a", "en-a-x-1", "en-x", "en-12"},
                 "bad language tag", "\"a\"@", "");
}

TEST(Verify, LiteralsAreInTheirLexicalSpace) {
  const struct {
    std::string type;
    Texts good, bad;
  } cases[] = {
      {"integer", {"0", "-007", "+123456789012345678901234567890"}, {"", "+", " 1", "1.0"}},
      {"byte", {"-128", "+0127"}, {"-129", "128"}},
      {"unsignedLong", {"-0", "18446744073709551615"}, {"-1", "18446744073709551616"}},
      {"negativeInteger", {"-1"}, {"-0"}},
      {"decimal", {"1.", "-.5"}, {".", "1e3", "1,5"}},
      {"double", {"1.E-3", "+INF", "NaN"}, {"1e", "inf", "-NaN"}},
      {"boolean", {"true", "0"}, {"True", "2"}},
      {"date",
       {"2000-02-29", "-0044-03-15Z", "12345-01-31+14:00"},
       {"1900-02-29", "2020-04-31", "2020-1-01", "02020-01-01", "2020-01-01+14:01"}},
      {"dateTime",
       {"2020-01-01T24:00:00.0", "2020-01-01T23:59:59.5-05:30"},
       {"2020-01-01", "2020-01-01T24:00:01", "2020-01-01T00:00:60", "2020-01-01T00:00:00."}},
      {"dateTimeStamp", {"2020-01-01T00:00:00Z"}, {"2020-01-01T00:00:00"}},
      {"gYear", {"0000", "2020-05:00"}, {"20", "2020-05"}},
      {"gMonthDay", {"--02-29"}, {"--02-30", "--13-01"}},
      {"gDay", {"---31"}, {"---00"}},
      {"duration", {"-P1Y2M3DT4H5M6.7S", "PT0S"}, {"P", "P1YT", "P1M1Y", "P1.5D", "P1S", "P1"}},
      {"dayTimeDuration", {"P1DT1M"}, {"P1M"}},
      {"yearMonthDuration", {"P1M"}, {"PT1M"}},
      {"hexBinary", {"", "0aF1"}, {"0", "0g"}},
      {"base64Binary", {"", "YQ==", "Y W I ="}, {"YQ", "YR==", "====", " YQ=="}},
      {"token", {"a b"}, {"a  b", "a\\tb"}},
      {"language", {"en-US"}, {"en-ninechars"}},
      {"NCName", {"_é.1"}, {"a:b", "1a", ""}},
      {"anyURI", {"a b"}, {}},
  };
  for (const auto& [type, good, bad] : cases) {
    ExpectVerdicts(good, bad, "ill-typed literal", "\"",
                   "\"^^<" + std::string(xsd::kNamespace) + type + ">");
  }
}

}  // namespace
}  // namespace ingot
