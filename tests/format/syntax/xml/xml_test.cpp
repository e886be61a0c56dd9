#include <fmt/core.h>
#include <gtest/gtest.h>

#include "format/syntax/common/document_memory.h"
#include "tests/support/syntax/documents.h"

namespace ingot {
namespace {

// `body` starts on line 2.
std::string RdfXml(std::string_view body, std::string_view doctype = {}) {
  return fmt::format(
      "{}<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e/' "
      "xml:base='http://e/'>\n{}</r:RDF>",
      doctype, body);
}

// Describes <s>, whose `properties` start on line 3.
std::string About(std::string_view properties, std::string_view doctype = {}) {
  return RdfXml(fmt::format("<r:Description r:about='s'>\n{}</r:Description>", properties),
                doctype);
}

ReadOptions SkipErrorsOptions(Syntax syntax = Syntax::kRdfXml) {
  ReadOptions options = OptionsFor(syntax);
  options.keep_going = true;
  return options;
}

struct Case {
  std::string document;
  std::string_view expected;
};

void Expect(ReadOptions options, std::initializer_list<Case> cases) {
  for (const auto& [document, expected] : cases) {
    for (const size_t batch_bytes : {size_t{1}, size_t{kMiB}}) {
      options.batch_bytes = batch_bytes;
      EXPECT_EQ(Summary(ReadDocument(document, options)), expected) << document;
    }
  }
}

TEST(RdfXml, TermsAreCanonical) {
  Expect(SkipErrorsOptions(),
         {{"", ""},
          {About("<p xml:lang='EN-gb'>a\"&#10;<![CDATA[<]]><!-- -->b</p>"),
           R"(<s> <p> "a\"\n<b"@en-gb)"},
          {About("<p r:datatype='http://www.w3.org/2001/XMLSchema#string'/>"), R"(<s> <p> "")"},
          {About("<p r:nodeID='a.'/><p r:nodeID='ingot-hex-612e'/>"),
           "<s> <p> _:ingot-hex-612e; <s> <p> _:ingot-hex-696e676f742d6865782d36313265"},
          {About("<p xmlns='http://e/a'><p xmlns='http://e/b'/></p><p/>"),
           R"(<s> <ap> _:0; _:0 <rdf:type> <bp>; <s> <p> "")"},
          {"<?xml version='1.0' encoding='Shift_JIS'?>" + About("<p>é</p>"), R"(<s> <p> "é")"},
          {About("<p r:parseType='Literal'><a z='\"' r:b='' xmlns:u='e:u'><b xmlns=''/>&gt;"
                 "<!--c--><?d e?></a></p>"),
           R"(<s> <p> "<a xmlns=\"\" xmlns:r=\"rdf:\" z=\"&quot;\" r:b=\"\"><b xmlns=\"\"></b>&gt;)"
           R"(<!--c--><?d e?></a>"^^<rdf:XMLLiteral>)"}});
}

TEST(RdfXml, AnErrorSkipsOnlyItsElement) {
  Expect(SkipErrorsOptions(),
         {{About("<p r:resource='a b'/><q/>"), R"(<s> <q> ""; !3:1 bad IRI)"},
          {RdfXml("<a r:about='a b'><p/></a><b r:about='s'/>"), "<s> <rdf:type> <b>; !2:1 bad IRI"},
          {About("<p xml:lang='en_US'>a</p><q/>"), R"(<s> <q> ""; !3:22 bad language tag)"},
          {About("<p>a<b>c</b>d</p><q/>"), R"(<s> <q> ""; !3:5 bad RDF/XML)"},
          {About("a&amp;b<q/>"), R"(<s> <q> ""; !3:1 bad RDF/XML)"},
          {About("<p r:parseType='Triple' r:version='1.2'><a><r:RDF/></a></p><q/>"),
           R"(<s> <q> ""; !3:44 bad RDF/XML)"},
          {About("<q/><p></q><q/>"), R"(<s> <q> ""; !!3:10 ill-formed XML)"},
          {About("<u:p/><q/>"), "!!3:1 ill-formed XML"},
          {About("<p>\xFF</p>"), "!!3:4 ill-formed XML"},
          {"<html><p/></html>", "!!1:1 bad RDF/XML"}});
  Expect(OptionsFor(Syntax::kRdfXml), {{About("<p r:resource='a b'/><q/>"), "!3:1 bad IRI"}});
}

TEST(RdfXml, ADiagnosticShowsItsLineAndTheSkippedInput) {
  const ReadResult result =
      ReadDocument(RdfXml("é <a r:ID='1'>\n<p/>&#65;</a>"), SkipErrorsOptions());
  ASSERT_EQ(result.diagnostics.size(), 2);
  EXPECT_EQ(FormatDiagnostic(result.diagnostics[1], "f", "error"),
            "f:2:3: error: the ID \"1\" is not a valid XML name\n  é <a r:ID='1'>\n    ^\n"
            "  --lenient accepts it unchanged.");
  EXPECT_EQ(result.diagnostics[1].skipped, "<a r:ID='1'>\n<p/>&#65;</a>");
}

TEST(RdfXml, LenientFixesAndVerifyRejects) {
  ReadOptions options = SkipErrorsOptions();
  options.lenient = true;
  Expect(options, {{About("<p r:resource='a b'/><q xml:lang='en_US'/>"),
                    R"(<s> <p> <a%20b>; <s> <q> ""@en-us; ~1 forbidden character in an IRI; )"
                    "~1 underscore in a language tag"},
                   {RdfXml("<r:Description r:ID='1'/><r:Description r:ID='1'/>"),
                    "~2 ID that is no XML name; ~1 repeated rdf:ID"}});
  options.verify = true;
  Expect(options, {{About("<p r:datatype='http://www.w3.org/2001/XMLSchema#integer'>\nx</p><q/>"),
                    R"(<s> <q> ""; !4:2 ill-typed literal)"}});
}

TEST(RdfXml, OnlyInternalEntitiesAreReadAndNoneIsLostSilently) {
  const std::string outside = "<!DOCTYPE r:RDF SYSTEM 'absent.dtd' [<!ENTITY a 'o'>]>";
  Expect(SkipErrorsOptions(),
         {{About("&b;&b;",
                 "<!DOCTYPE r:RDF [<!ENTITY % d '<!ENTITY a \"o\">'>%d;"
                 "<!ENTITY b '<p r:resource=\"&a;\"/><q>&a;</q>'>]>"),
           R"(<s> <p> <o>; <s> <q> "o"; <s> <p> <o>; <s> <q> "o")"},
          {About("<p>a&x;</p><q/>", "<!DOCTYPE r:RDF [<!ENTITY x SYSTEM 'absent.txt'>]>"),
           R"(<s> <q> ""; !3:5 external entity)"},
          {About("<p r:resource='&a;&amp;&#65;'/>", outside), "<s> <p> <o&A>"},
          {About("<p r:resource='&x;'/>", outside), "!3:1 external entity"},
          {About("<p>&x;</p>", outside), "!3:4 external entity"},
          {About("", "<!DOCTYPE r:RDF SYSTEM 'absent.dtd' [<!ENTITY a '&x;'>]>"),
           "!!1:56 external entity"}});
}

TEST(RdfXml, EntityReferencesAreUnlimitedButExpansionIsLimited) {
  const std::string flat = "<!DOCTYPE r:RDF [<!ENTITY a '" + Repeat("x", 100) + "'>]>";
  EXPECT_EQ(ReadDocument(About(Repeat("<p>&a;</p>", 30'000), flat), SkipErrorsOptions())
                .statements.size(),
            30'000);
  std::string nested = "<!DOCTYPE r:RDF [<!ENTITY e0 'xxxxxxxxxx'>";
  for (int i = 1; i < 12; ++i) {
    nested += fmt::format("<!ENTITY e{} '{}'>", i, Repeat(fmt::format("&e{};", i - 1), 10));
  }
  Expect(SkipErrorsOptions(), {{About("<p>&e11;</p>", nested + "]>"), "!!3:4 runaway entity"}});
}

TEST(RdfXml, NestingAndSizesAreLimited) {
  const auto nested = [](size_t depth) {
    return About(Repeat("<p><r:Description>", depth) + Repeat("</r:Description></p>", depth));
  };
  EXPECT_EQ(ReadDocument(nested(kMaxNesting), SkipErrorsOptions()).statements.size(), kMaxNesting);
  EXPECT_EQ(ReadDocument(nested(kMaxNesting + 1), SkipErrorsOptions()).diagnostics.at(0).kind,
            "nesting too deep");

  const std::string text(6 * kMiB, 'a');
  for (const std::string& property : {"<p>" + text + "</p>", "<p r:resource='" + text + "'/>"}) {
    ReadOptions options = SkipErrorsOptions();
    options.max_statement_bytes = 1000;
    int memory_errors = 0;
    for (bool done = false; !done && memory_errors < 5;) {
      try {
        done = ReadDocument(About(property), options).statements.size() == 1;
        EXPECT_TRUE(done);
      } catch (const TooLargeForMemoryError& error) {
        EXPECT_EQ(error.line, 3);
        options.max_statement_bytes = error.required.pool_bytes(1) / kCopiesOfTextStatement;
        ++memory_errors;
      }
    }
    EXPECT_EQ(memory_errors, 1);
  }
}

// `graph` starts on line 2.
std::string TriX(std::string_view graph) {
  return fmt::format(
      "<TriX xmlns='http://www.w3.org/2004/03/trix/trix-1/' xml:base='http://e/'><graph>\n{}"
      "</graph></TriX>",
      graph);
}

TEST(TriX, GraphsTermsAndErrors) {
  const std::string good =
      "<triple><id>a b</id><uri> p </uri><plainLiteral> </plainLiteral></triple>";
  const auto triple = [](std::string_view object) {
    return fmt::format("<triple><uri>s</uri><uri>p</uri>\n{}</triple>", object);
  };
  Expect(SkipErrorsOptions(Syntax::kTriX),
         {{TriX("<uri>g</uri>" + good + "</graph><graph>" + triple("<id>o</id>")),
           R"(_:ingot-hex-612062 <p> " " <g>; <s> <p> _:o)"},
          {TriX(triple("<typedLiteral datatype='t'>1</typedLiteral>")), R"(<s> <p> "1"^^<t>)"},
          {TriX(triple("<uri>a b</uri>") + triple("<uri>o</uri>")), "<s> <p> <o>; !3:9 bad IRI"},
          {TriX(triple("")), "!3:1 bad TriX"},
          {TriX(triple("<id>o</id><id>o</id>")), "!3:11 bad TriX"},
          {TriX(triple("<typedLiteral/>")), "!3:1 bad TriX"},
          {TriX("<triple><uri>s</uri>\n<id>p</id></triple>"), "!3:1 bad TriX"},
          {TriX("<uri>a b</uri>\n" + good), "!2:9 bad IRI; !3:1 bad TriX"},
          {RdfXml(""), "!!1:1 bad TriX"}});
}

}  // namespace
}  // namespace ingot
