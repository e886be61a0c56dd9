#include "tools/export/stores/tdb2/terms/node_encoder.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <string>

#include "base/error.h"
#include "base/pages.h"

namespace ingot::tdb2 {
namespace {

using namespace std::string_literals;

std::string EntryOf(std::string_view version, std::string_view term) {
  std::string entry = "kept";
  NodeEncoder(JenaVersion::Parse(version)).AppendEntry(term, entry);
  EXPECT_TRUE(entry.starts_with("kept"));
  return entry.substr(4);
}

std::string HashOf(std::string_view version, std::string_view term) {
  const NodeHash hash = NodeEncoder(JenaVersion::Parse(version)).Hash(term);
  return fmt::format("{:016x}{:016x}", hash[0], hash[1]);
}

// Returns "stored", or the error's message after "usage: " or "error: ".
std::string Outcome(std::string_view version, std::string_view term) {
  const auto outcome = [&](auto encode) -> std::string {
    try {
      encode(version, term);
      return "stored";
    } catch (const UsageError& error) {
      return "usage: "s + error.what();
    } catch (const Error& error) {
      return "error: "s + error.what();
    }
  };
  EXPECT_EQ(outcome(EntryOf), outcome(HashOf));
  return outcome(EntryOf);
}

testing::AssertionResult Fails(std::string_view version, std::string_view term,
                               std::string_view kind, std::string_view cause) {
  const std::string outcome = Outcome(version, term);
  if (outcome.starts_with(kind) && outcome.find(cause) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << outcome;
}

std::string StoredTag(std::string_view version, std::string_view tag) {
  const std::string term = fmt::format("\"\"@{}", tag);
  if (Outcome(version, term).starts_with("usage")) return "ambiguous";
  return EntryOf(version, term).substr(5, tag.size());
}

TEST(NodeEncoder, EntriesAreThriftTerms) {
  EXPECT_EQ(EntryOf("", "<urn:é>"), "\x1c\x18\6urn:é\0\0"s);
  EXPECT_EQ(EntryOf("", "<>"), "\x1c\x18\0\0\0"s);
  EXPECT_EQ(EntryOf("", "_:b1"), "\x2c\x18\2b1\0\0"s);
  EXPECT_EQ(EntryOf("", R"("a\"\n\u0000")"), "\x3c\x18\4a\"\n\0\0\0"s);
  EXPECT_EQ(EntryOf("", R"("x"@en)"), "\x3c\x18\1x\x18\2en\0\0"s);
  EXPECT_EQ(EntryOf("", R"("x"^^<urn:t>)"), "\x3c\x18\1x\x28\5urn:t\0\0"s);
  EXPECT_EQ(EntryOf("6", R"("x"@ar-eg--rtl)"), "\x3c\x18\1x\x18\5ar-EG\x38\3rtl\0\0"s);
  const std::string text(300, 'x');
  EXPECT_EQ(EntryOf("", '"' + text + '"'), "\x3c\x18\xac\2" + text + "\0\0"s);
  const std::string start = "\x9c\x1c\x2c\x18\1s\0\0\x1c\x1c\x18\3u:p\0\0\x1c"s;
  EXPECT_EQ(EntryOf("6", R"(<<( _:s <u:p> <<( _:s <u:p> "o o" )>> )>>)"),
            start + start + "\x3c\x18\3o o\0\0\0\0\0\0"s);
}

// Jena 4.5 and 6.2 gave these hashes.
TEST(NodeEncoder, HashesAreWhatJenaComputes) {
  EXPECT_EQ(HashOf("", "<http://example.org/é>"), "5a17270a22bbbf6915e5688dde77b1ac");
  EXPECT_EQ(HashOf("", "_:b1"), "7d9bbb6f540a5f1c2e5c1dc2377a6d8d");
  EXPECT_EQ(HashOf("", R"("a\"\n\u0000é")"), "037355b7ce735044b8f57a0eab4e149d");
  EXPECT_EQ(HashOf("", R"("x"^^<urn:type>)"), "1998736786ee6305823ccc7354f7a4fa");
  EXPECT_EQ(HashOf("4", R"("colour"@en-gb)"), "fd7d9668b098303b9e9779329a6d6a21");
  EXPECT_EQ(HashOf("6", R"("colour"@en-gb)"), "16290fd8dc7e39d5d3f2509d5e47469b");
  EXPECT_EQ(HashOf("6", R"("x"@ar-eg--rtl)"), "73fae4efc1e2bf1d79b3aaffbf8c432b");
  EXPECT_EQ(HashOf("6", R"("x"@ar-eg--ltr)"), "73fae4efc1e2bf1d79b3aaffbf8c432b");
  EXPECT_EQ(HashOf("6",
                   "<<( _:aX_é€😀 <urn:p> <<( <urn:s> <urn:p> "
                   "\"\\b\\t\\\\\\u007F\uFFFD\"@en-gb--ltr )>> )>>"),
            "d0a35a380f92e0730673f67e3a30f822");
  EXPECT_EQ(
      HashOf("6", R"(<<( <urn:s> <urn:p> "01"^^<http://www.w3.org/2001/XMLSchema#integer> )>>)"),
      "7511ac47aad488475f7ecabf033da1d4");
}

TEST(NodeEncoder, LanguageTagsHaveTheCaseOfTheRelease) {
  struct Tag {
    std::string_view given;
    std::string_view in_5_0;
    std::string_view in_5_4 = in_5_0;
    std::string_view in_5_5 = in_5_4;
  };
  constexpr Tag kTags[] = {
      {"en", "en"},
      {"es-419", "es-419"},
      {"de-1996", "de-1996"},
      {"i-klingon", "i-klingon"},
      {"zh-min-nan", "zh-min-nan"},
      {"zh-hant-tw", "zh-Hant-TW"},
      {"en-gb-oed", "en-GB-oed"},
      {"sgn-be-fr", "sgn-BE-FR"},
      {"en-us-u-co-x-latn", "en-US-u-co-x-latn"},
      {"en-us-gb-latn", "en-US-GB-Latn"},
      {"en-us-latn-u-co-u-co", "en-US-Latn-u-co-u-co"},
      {"x-gb", "x-GB", "x-gb"},
      {"en-us-latn", "en-US-Latn", "en-US-latn"},
      {"x-a1", "x-A1", "x-A1", "x-a1"},
      {"english-us-latn", "english-US-Latn", "english-US-Latn", "english-US-latn"},
  };
  for (const auto& [given, in_5_0, in_5_4, in_5_5] : kTags) {
    SCOPED_TRACE(given);
    EXPECT_EQ(StoredTag("4", given), given);
    EXPECT_EQ(StoredTag("5.0", given), in_5_0);
    EXPECT_EQ(StoredTag("5.3", given), in_5_0);
    EXPECT_EQ(StoredTag("5.4", given), in_5_4);
    EXPECT_EQ(StoredTag("5.5", given), in_5_5);
    EXPECT_EQ(StoredTag("6", given), in_5_5);
    EXPECT_EQ(StoredTag("5", given), in_5_0 == in_5_5 ? in_5_0 : "ambiguous");
    EXPECT_EQ(StoredTag("", given), in_5_0 == given ? given : "ambiguous");
  }
}

TEST(NodeEncoder, OnlyJena4NeedsLowerCaseTagsInQueries) {
  NodeEncoder jena4(JenaVersion::Parse("4"));
  EXPECT_TRUE(jena4.NeedsLowerCaseTag(R"("x"@en-gb)"));
  for (const std::string_view term :
       {R"("x"@en)", R"("x"@es-419)", R"("x"@x-gb)", R"("x"@x)", R"("en-gb")", "<urn:en-gb>"}) {
    EXPECT_FALSE(jena4.NeedsLowerCaseTag(term)) << term;
  }
  EXPECT_FALSE(NodeEncoder(JenaVersion::Parse("5")).NeedsLowerCaseTag(R"("x"@en-gb)"));
}

TEST(NodeEncoder, AnAmbiguousTermNamesItselfTheReleaseAndTheOption) {
  for (const std::string_view part :
       {R"("colour"@en-gb)", "Jena 5.0 and later", "--jena-version"}) {
    EXPECT_TRUE(Fails("", R"("colour"@en-gb)", "usage", part));
  }
}

TEST(NodeEncoder, TripleTermsAndDirectionsNeedJena54) {
  for (const std::string_view term : {"<<( <u:s> <u:p> <u:o> )>>", R"("x"@ar--rtl)"}) {
    EXPECT_TRUE(Fails("", term, "usage", "Jena 5.4 and later"));
    EXPECT_TRUE(Fails("5", term, "usage", "Jena 5.4 and later"));
    EXPECT_TRUE(Fails("4", term, "error", "Jena 5.4 and later"));
    EXPECT_TRUE(Fails("5.3", term, "error", term));
    EXPECT_EQ(Outcome("5.4", term), "stored");
  }
  EXPECT_EQ(Outcome("", R"("x@ar--rtl")"), "stored");
}

TEST(NodeEncoder, SecondsThatJenaCannotReadNeedJena6) {
  const auto typed = [](std::string_view text, std::string_view datatype) {
    return fmt::format(R"("{}"^^<http://www.w3.org/2001/XMLSchema#{}>)", text, datatype);
  };
  for (const std::string& term :
       {typed("01:02:03.2147483648", "time"),
        typed("2020-01-02T01:02:03.123456789012Z", "dateTime"),
        typed("2020-01-02T01:02:03.123456789012", "dateTimeStamp"), typed("PT.5S\\n", "duration"),
        typed("-P1Y2DT3M2147483648S", "duration"), typed("PT1.2147483648S", "duration"),
        "<<( <u:s> <u:p> " + typed("PT.5S", "duration") + " )>>"}) {
    SCOPED_TRACE(term);
    EXPECT_TRUE(Fails("5.6", term, "error", "Jena 6.0 and later"));
    EXPECT_EQ(Outcome("6", term), "stored");
  }
  // Jena reads these. It finds some of them ill-typed, and then computes no value.
  for (const std::string& term :
       {typed("01:02:03.2147483647000", "time"), typed("01:02:03.0000000000001", "time"),
        typed("25:02:03.2147483648", "time"), typed("PT2147483647.5S", "duration"),
        typed("P2147483648YT.5S", "duration"), typed("PT.5S", "dayTimeDuration")}) {
    EXPECT_EQ(Outcome("", term), "stored") << term;
  }
}

TEST(NodeEncoder, RefusesTripleTermsThatAreNestedTooDeeply) {
  const auto nested = [](int depth) {
    std::string term;
    for (int level = 0; level < depth; ++level) term += "<<( <u:s> <u:p> ";
    term += "<u:o>";
    for (int level = 0; level < depth; ++level) term += " )>>";
    return term;
  };
  EXPECT_EQ(Outcome("6", nested(63)), "stored");
  EXPECT_TRUE(Fails("6", nested(64), "error", "more than 63 deep"));
  EXPECT_TRUE(Fails("6", nested(10'000), "error", "more than 63 deep"));
}

TEST(NodeEncoder, RefusesATermThatIsTooLongForJava) {
  const Pages untouched(kMaxNodeBytes + 1, false);
  untouched.data()[0] = '_';
  EXPECT_TRUE(Fails("6", {untouched.data(), kMaxNodeBytes + 1}, "error", "longer than"));
}

TEST(JenaVersion, IsOneReleaseOrAllOfAMajorVersion) {
  for (const std::string_view text : {"4.10", "4.10.0", "4.10.2"}) {
    EXPECT_EQ(JenaVersion::Parse(text).first(), (JenaRelease{4, 10}));
    EXPECT_EQ(JenaVersion::Parse(text).last(), (JenaRelease{4, 10}));
  }
  EXPECT_EQ(JenaVersion::Parse("5").first(), (JenaRelease{5, 0}));
  EXPECT_GT(JenaVersion::Parse("5").last(), (JenaRelease{5, 6}));
  EXPECT_LT(JenaVersion::Parse("5").last(), (JenaRelease{6, 0}));
  EXPECT_EQ(JenaVersion::Parse("").first(), (JenaRelease{4, 0}));
  EXPECT_GT(JenaVersion::Parse("").last(), (JenaRelease{6, 2}));
}

TEST(JenaVersion, RejectsAnythingElse) {
  for (const std::string_view text : {"3.17", "7", "45", "5.", ".5", "5..1", "5.1.", "5.1.0.0",
                                      "5.x", "v5", "-5", " 5", "5.-1", "5.99999999999"}) {
    EXPECT_THROW(JenaVersion::Parse(text), UsageError) << text;
  }
}

}  // namespace
}  // namespace ingot::tdb2
