// Small inputs with their expected results. Each is parsed as one fragment and in one-byte
// fragments.

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/syntax/reading.h"

namespace ingot {
namespace {

constexpr Syntax kNt = Syntax::kNTriples;
constexpr Syntax kNq = Syntax::kNQuads;
constexpr Syntax kTtl = Syntax::kTurtle;
constexpr Syntax kTriG = Syntax::kTriG;
constexpr Syntax kN3 = Syntax::kN3;

// Prepends a line that declares "p:" as "x:", or a comment if the syntax has no prefixes.
ReadResult Read(std::string_view body, const ReadOptions& options) {
  const std::string text =
      (options.syntax >= kTtl ? "@prefix p:<x:>.\n" : "# sixteen bytes\n") + std::string(body);
  ReadResult reference = ReadText(text, options);
  EXPECT_EQ(ReadText(text, options, {BoundariesEvery(1, text), 2, true}).Content(),
            reference.Content());
  EXPECT_EQ(CheckCanonicalNQuads(reference), "");
  return reference;
}

// Joins the statements with " | ", and removes the common namespaces.
std::string Abbreviate(const ReadResult& result) {
  std::string text;
  for (const std::string& statement : result.statements)
    text += (text.empty() ? "" : " | ") + statement;
  for (const std::string_view name :
       {"http://www.w3.org/1999/02/22-rdf-syntax-ns#", "http://www.w3.org/2001/XMLSchema#",
        "http://www.w3.org/2002/07/owl#", "ingot-anon-a0-", "x:"}) {
    for (size_t at; (at = text.find(name)) != std::string::npos;) text.erase(at, name.size());
  }
  return text;
}

TEST(TextCases, ValidTextGivesCanonicalTermsInEveryMode) {
  const struct {
    Syntax syntax;
    std::string_view text, statements;
  } cases[] = {
      {kNt, R"(<x:\u0073> <x:p> "\u0041\U0001F332\'\u000a" .)", R"(<s> <p> "A🌲'\n")"},
      {kNt, "<x:s>\t<x:p>\t\"a\tb\x7F\xEF\xBF\xBF\".#c\r", R"(<s> <p> "a\tb\u007F\uFFFF")"},
      {kNt, "<x:s> <x:p> \"a\"^^<http://www.w3.org/2001/XMLSchema#string> .\n", R"(<s> <p> "a")"},
      {kNt, "_:a.b <x:p> \"a\"@EN-gb--rtl .\r\n_:a <x:p> _:é.",
       R"(_:a.b <p> "a"@en-gb--rtl | _:a <p> _:é)"},
      {kNt, "# caf\xE9\n<x:s> <x:p> <<(_:a<x:p><<(<x:s><x:p>\"\")>>)>>.",
       R"(<s> <p> <<( _:a <p> <<( <s> <p> "" )>> )>>)"},
      {kNq, "<x:s> <x:p> <x:o> _:g .\n<x:s> <x:p> <x:o> .\n", "<s> <p> <o> _:g | <s> <p> <o>"},
      {kTtl, "p:s a 1, -1.50, .5e+3, true, 1.",
       R"(<s> <type> "1"^^<integer> | <s> <type> "-1.50"^^<decimal> | <s> <type> ".5e+3"^^<double> | <s> <type> "true"^^<boolean> | <s> <type> "1"^^<integer>)"},
      {kTtl, "p:s p:p p:a.b, p:a:b%20, p:\\~, p:é, p: ;; p:q p:o.\n",
       "<s> <p> <a.b> | <s> <p> <a:b%20> | <s> <p> <~> | <s> <p> <é> | <s> <p> <> | <s> <q> <o>"},
      {kTtl, "p:s p:p '''a\"\r\nb''', \"\"\"c\"\"d\"\"\"@en, 'e' ^^ p:t .",
       R"(<s> <p> "a\"\r\nb" | <s> <p> "c\"\"d"@en | <s> <p> "e"^^<t>)"},
      {kTtl,
       "PREFIX d: <http://www.w3.org/2001/XMLSchema#> p:s p:p \"a\"^^d:string, \"b\"^^d:string, "
       "\"c\"^^p:t .\n",
       R"(<s> <p> "a" | <s> <p> "b" | <s> <p> "c"^^<t>)"},
      {kTtl, "<> <../a> <#f> . BASE <e/> @prefix p: <?q> . p: p:1 <y:a/../b> .",
       "<http://b/d/f> <http://b/a> <http://b/d/f#f> | <http://b/d/e/?q> <http://b/d/e/?q1> "
       "<y:a/../b>"},
      {kTtl, "[] p:p [ p:q () ] .", "_:23 <q> <nil> | _:16 <p> _:23"},
      {kTtl, "p:s p:p ([] 'a').",
       R"(_:25c <first> _:25 | _:25c <rest> _:28c | _:28c <first> "a" | _:28c <rest> <nil> | <s> <p> _:25c)"},
      {kTtl, "<< p:s p:p p:o ~ p:r >> p:q p:z {| p:a p:b |} .",
       "<r> <reifies> <<( <s> <p> <o> )>> | <r> <q> <z> | _:48 <reifies> <<( <r> <q> <z> )>> | "
       "_:48 <a> <b>"},
      {kTriG, "p:g { p:s p:p p:o } p:s p:p p:o . graph [] { p:s p:p p:o . } { p:s p:p p:z ; }",
       "<s> <p> <o> <g> | <s> <p> <o> | <s> <p> <o> _:56 | <s> <p> <z>"},
      {kN3, "p:s = p:t ; is p:p of p:a, p:b ; has p:q p:o ; <- p:r p:c .",
       "<s> <sameAs> <t> | <a> <p> <s> | <b> <p> <s> | <s> <q> <o> | <c> <r> <s>"},
      {kN3, "p:a!p:b^p:c p:p :o .", "<a> <b> _:19 | _:23 <c> _:19 | _:23 <p> <http://b/d/f#o>"},
      {kN3, "'a' is p:p of p:s .", R"(<s> <p> "a")"},
  };
  for (const auto& [syntax, text, statements] : cases) {
    for (int mode = 0; mode < 3; ++mode) {
      SCOPED_TRACE(text);
      ReadOptions options = OptionsFor(syntax);
      options.lenient = mode == 1;
      options.verify = mode == 2;
      const ReadResult result = Read(text, options);
      EXPECT_EQ(Abbreviate(result), statements);
      EXPECT_TRUE(result.diagnostics.empty() && result.fixes.empty()) << result.Content();
    }
  }
}

TEST(TextCases, TheFirstErrorIsLocatedAndExplained) {
  const struct {
    Syntax syntax;
    std::string_view text, place, words;
  } cases[] = {
      {kNt, "<x:é> <x:p> oops .\nworse", "2:13", "expected an object, found 'oops'"},
      {kNt, "\r\r\n\n  <x:s> <x:p> <x:o>", "5:20", "the end of the file"},
      {kNt, "@prefix p: <x:> .", "2:1", "--format ttl"},
      {kNt, "<x:s> <x:p> <x:o> ;", "2:19", "--format ttl"},
      {kNt, "<x:s> <x:p> \"\"\"a\"\"\" .", "2:15", "--format ttl"},
      {kNt, "<x:s> <x:p> <x:o> . <x:s> <x:p> <x:o> .", "2:21", "--format ttl"},
      {kNt, "<x:s> <x:p> <x:o> <x:g> .\n", "2:19", "--format nq"},
      {kNt, "<x:s> <x:p> <o> .\n", "2:13", "--base"},
      {kNt, "<x:s> <x:p> \"caf\xE9\" .\n", "2:17", "--encoding"},
      {kNt, "<x:s> <x:p> <x:\xED\xA0\x80> .\n", "2:16", "--encoding"},
      {kNt, R"(<x:s> <x:p> <x:\u003E> .)", "2:16", "cannot contain the character \\u003E"},
      {kNt, R"(<x:s> <x:p> "\U00110000" .)", "2:14", "maximum Unicode code point"},
      {kNt, R"(<x:s> <x:p> "\uDC00\uD800" .)", "2:14", "surrogate"},
      {kNt, "<x:s> <x:p> \"a\"@en--up .\n", "2:19", "--ltr or --rtl"},
      {kNt, "<x:s> <x:p> \"a\"@ .\n", "2:16", "not a valid language tag"},
      {kNt, "<x:s> <x:p> \"a\"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString> .\n",
       "2:18", "requires a language"},
      {kNt, "<x:s> <x:p> \x1B[2J .", "2:13", "\\u001B[2J"},
      {kNq, "<x:g> { <x:s> <x:p> <x:o> }", "2:7", "--format trig"},
      {kTtl, "p:g { p:s p:p p:o }", "2:5", "--format trig"},
      {kTtl, "<x:s> <x:p> <x:o> <x:g> .", "2:19", "--format nq"},
      {kTtl, "p:s p:p \"\"\"a\nb\"\"\", q:o .", "3:7", "the prefix 'q:' is not declared"},
      {kTtl, "p:s p:p '''a .\np:s p:p p:o .", "2:9", "never closed"},
      {kTtl, "p:s p:p '''a .\np:s p:p '''b''' .", "2:9", "missing its closing quotes"},
      {kTtl, "p:s p:p [ p:q 1 .", "2:17", "']'"},
      {kTriG, "p:g { p:s p:p p:o .", "2:20", "no closing '}'"},
      {kN3, "{ p:s p:p p:o } p:p p:o .", "2:1", "a formula"},
      {kN3, "p:s => p:o .", "2:5", "a rule"},
      {kN3, "p:s <= p:o .", "2:5", "a rule"},
      {kN3, "p:s p:p ?x .", "2:9", "a variable"},
      {kN3, "@forAll p:x .", "2:1", "a variable"},
      {kN3, "1 p:p p:o .", "2:1", "can be a subject"},
      {kN3, "p:s is p:p of 1 .", "2:17", "can be a subject"},
  };
  for (const auto& [syntax, text, place, words] : cases) {
    SCOPED_TRACE(text);
    const ReadResult result = Read(text, OptionsFor(syntax));
    ASSERT_EQ(result.diagnostics.size(), 1);
    const std::string report = FormatDiagnostic(result.diagnostics[0], "f", "error");
    EXPECT_TRUE(report.starts_with("f:" + std::string(place) + ": error: ")) << report;
    EXPECT_NE(report.find(words), std::string::npos) << report;
  }
}

TEST(TextCases, ADiagnosticShowsItsLineWithACaret) {
  const ReadResult result = Read("p:é\tp:p \"\xFF\" .\n", OptionsFor(kTtl));
  EXPECT_EQ(
      FormatDiagnostic(result.diagnostics.at(0), "a\nb", "warning"),
      "a\\u000Ab:2:10: warning: the byte 0xFF is not valid UTF-8\n"
      "  p:é p:p \"\\xFF\" .\n"
      "           ^\n"
      "  If the file is in another encoding, specify it, for example --encoding windows-1252.");
}

TEST(TextCases, ARelativeIriNeedsABase) {
  ReadOptions options = OptionsFor(kTtl);
  options.base = "";
  EXPECT_EQ(Read("<s> p:p 1 .", options).diagnostics.at(0).hint, "Specify one with --base IRI.");
}

TEST(TextCases, SkippingLosesTheBadStatementOnly) {
  const struct {
    Syntax syntax;
    std::string_view text, statements, skipped;
  } cases[] = {
      {kNt, "<x:a> <x:p> \"open .\r\n<x:s> <x:p> \"o\" .", R"(<s> <p> "o")",
       "<x:a> <x:p> \"open ."},
      {kNt, "<x:a> <x:p>\n<x:s> <x:p> <x:o> .", "<s> <p> <o>", "<x:a> <x:p>"},
      {kTtl, "p:a p:p p:b, [ p:q p:c ], q:d ;\n p:r 'x. y' . p:s p:p p:o .", "<s> <p> <o>",
       "p:a p:p p:b, [ p:q p:c ], q:d ;\n p:r 'x. y' ."},
      {kTtl, "p:a p:p \"x. p:no p:no p:no .\np:s p:p p:o .", "<s> <p> <o>",
       "p:a p:p \"x. p:no p:no p:no ."},
      {kTtl, "p:a p:p \"\"\"x .\np:s p:p p:o .", "<s> <p> <o>", "p:a p:p \"\"\"x ."},
      {kTtl, "p:a p:p \"\"\"\\x .\np:no p:no p:no .\n\"\"\" .\np:s p:p p:o .", "<s> <p> <o>",
       "p:a p:p \"\"\"\\x .\np:no p:no p:no .\n\"\"\" ."},
      {kTtl, "p:a p:p '''x .\np:s p:p p:o .\np:s p:p '''y''' .", R"(<s> <p> <o> | <s> <p> "y")",
       "p:a p:p '''x ."},
      {kTtl, "p:a p:p x''' .\np:s p:p '''y''' .", R"(<s> <p> "y")", "p:a p:p x''' ."},
      {kTtl, "p:a p:p <x:open .\np:s p:p <x:o> .", "<s> <p> <o>", "p:a p:p <x:open ."},
      {kTtl, "p:a p:p ( [ p:b .\np:s p:p p:o .", "<s> <p> <o>", "p:a p:p ( [ p:b ."},
      {kTtl, "p:a p:p p:b\np:s p:p p:o .", "<s> <p> <o>", "p:a p:p p:b"},
      {kTtl, "p:a p:p q:b # no. p:no\n . p:s p:p p:o .", "<s> <p> <o>",
       "p:a p:p q:b # no. p:no\n ."},
      {kTtl, "PREFIX q <x:>\np:s p:p p:o .", "<s> <p> <o>", "PREFIX q <x:>"},
      {kTtl, "@prefix q: <x:>\np:s p:p p:o .", "<s> <p> <o>", "@prefix q: <x:>"},
      {kTriG, "p:g { p:a p:p } p:s p:p p:o .", "<s> <p> <o>", "p:a p:p"},
      {kTriG, "p:g { p:a p:p 1, {x} . p:s p:p p:o }", "<s> <p> <o> <g>", "p:a p:p 1, {x} ."},
      {kTriG, "q:g { p:a p:p 1 . p:b p:p 2 . }\np:s p:p p:o .", "<s> <p> <o>",
       "q:g { p:a p:p 1 . p:b p:p 2 . }"},
      {kTriG, "p:g { p:s p:p p:o . p:h { p:s p:p p:o }", "<s> <p> <o> <g> | <s> <p> <o> <h>", ""},
      {kTriG, "p:g { @prefix q: <x:> . q:s q:p q:o }", "<s> <p> <o> <g>", ""},
      {kTriG, "} p:s p:p p:o .", "<s> <p> <o>", "}"},
      {kN3, "{ p:a p:p 1 . p:b p:p 2 . } => { p:c p:p 3 . } . p:s p:p p:o .", "<s> <p> <o>",
       "{ p:a p:p 1 . p:b p:p 2 . } => { p:c p:p 3 . } ."},
  };
  for (const auto& [syntax, text, statements, skipped] : cases) {
    SCOPED_TRACE(text);
    ReadOptions options = OptionsFor(syntax);
    options.keep_going = true;
    const ReadResult result = Read(text, options);
    EXPECT_EQ(Abbreviate(result), statements);
    ASSERT_EQ(result.diagnostics.size(), 1) << result.Content();
    EXPECT_EQ(result.diagnostics[0].skipped, skipped);
  }
}

TEST(TextCases, LenientFixesAreCountedAndOtherwiseSuggested) {
  const struct {
    Syntax syntax;
    std::string_view text, statements, kind;
  } cases[] = {
      {kNt, R"(<x:s> <x:p> <x:a b{\u0020\"> .)", "<s> <p> <a%20b%7B%20%5C%22>",
       "forbidden character in an IRI"},
      {kNt, "<x:s> <x:p> <x:1<2::A>3> .", "<s> <p> <1%3C2::A%3E3>",
       "forbidden character in an IRI"},
      {kNt, "<x:s> <x:p> <x:o .", "<s> <p> <o>", "IRI without its closing bracket"},
      {kNt, "<x:s <x:p> <x:o> .", "<s> <p> <o>", "IRI without its closing bracket"},
      {kNt, R"(<x:s> <x:p> "\uD83C\uDF32" .)", R"(<s> <p> "🌲")", "surrogate pair"},
      {kNt, R"(<x:s> <x:p> "C:\dos\u12" .)", R"(<s> <p> "C:\\dos\\u12")", "stray backslash"},
      {kNt, "<x:s> <x:p> \"a\r\nb\" .", R"(<s> <p> "a\r\nb")", "line break in a string"},
      {kNt, "<x:s> <x:p> \"a\"@en_US .", R"(<s> <p> "a"@en-us)", "underscore in a language tag"},
      {kNt, "\xEF\xBB\xBF<x:s> <x:p> <x:o> .", "<s> <p> <o>", "byte order mark inside a file"},
      {kTtl, "\xEF\xBB\xBF@prefix q: <x:> . q:s q:p q:o .", "<s> <p> <o>",
       "byte order mark inside a file"},
      {kTtl, "p:s p:p p:A–B/5% .", "<s> <p> <A–B/5%>", "forbidden character in a prefixed name"},
      {kTtl, "p:s p:p :o .", "<s> <p> <http://b/d/f#o>", "undeclared empty prefix"},
      {kTriG, "{ PREFIX q: <x:> q:s q:p q:o }", "<s> <p> <o>", "directive inside a graph"},
  };
  for (const auto& [syntax, text, statements, kind] : cases) {
    SCOPED_TRACE(text);
    ReadOptions options = OptionsFor(syntax);
    EXPECT_NE(Read(text, options).diagnostics.at(0).hint.find("--lenient"), std::string::npos);
    options.lenient = true;
    const ReadResult result = Read(text, options);
    EXPECT_EQ(Abbreviate(result), statements);
    EXPECT_EQ(result.fixes, (std::map<std::string, uint64_t>{{std::string(kind), 1}}));
    EXPECT_TRUE(result.diagnostics.empty());
  }
}

TEST(TextCases, LenientDoesNotFixAmbiguousErrors) {
  ReadOptions options = OptionsFor(kTtl);
  options.lenient = options.keep_going = true;
  for (const std::string text : {R"(p:a p:p "\uD83C" .)", "p:a p:p \"open .", "p:a p:p < x:o> .",
                                 "p:a p:p q:o .", "p:a p:p <x:a b>, ? ."}) {
    const ReadResult result = Read(text + "\np:s p:p \"o\" .", options);
    EXPECT_EQ(Abbreviate(result), R"(<s> <p> "o")") << text;
    EXPECT_TRUE(result.fixes.empty()) << text;
  }
}

TEST(TextCases, VerifyLocatesTheTerm) {
  ReadOptions options = OptionsFor(kNt);
  for (const std::string term :
       {"<x:a#b#c>", "\"a\"@de-oldfashioned", "\"1.5\"^^<http://www.w3.org/2001/XMLSchema#int>"}) {
    for (const bool verify : {false, true}) {
      options.verify = verify;
      const ReadResult result = Read("<x:s> <x:p> " + term + " .\n", options);
      ASSERT_EQ(result.diagnostics.size(), verify ? 1 : 0) << term;
      EXPECT_TRUE(!verify || result.diagnostics[0].position == (TextPosition{28, 2, 13}));
    }
  }
}

}  // namespace
}  // namespace ingot
