#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <random>
#include <sstream>
#include <string>

#include "base/error.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tests/support/folders.h"
#include "tools/export/stores/tdb2/terms/node_encoder.h"

namespace ingot::tdb2 {
namespace {

// Returns "table", "ambiguous", or the id in hexadecimal, followed by " changed" if it is.
std::string Inlined(std::string_view version, std::string_view datatype, std::string_view text) {
  std::string term;
  AppendTypedLiteral(term, text, fmt::format("<{}{}>", xsd::kNamespace, datatype));
  try {
    const std::optional<InlineValue> value = NodeEncoder(JenaVersion::Parse(version)).Inline(term);
    return value ? fmt::format("{:016x}{}", value->id, value->changed ? " changed" : "") : "table";
  } catch (const UsageError&) {
    return "ambiguous";
  }
}

std::string IdOnly(const std::string& inlined) { return inlined.substr(0, inlined.find(' ')); }

struct FixedId {
  std::string_view datatype;
  std::string_view text;
  std::string_view in_4_5;
  std::string_view in_6 = in_4_5;
};

// Jena 4.5 and 6.2 gave these results.
constexpr FixedId kFixedIds[] = {
    {"integer", "0", "8100000000000000"},
    {"integer", "-0", "8100000000000000 changed"},
    {"integer", "007", "8100000000000007 changed"},
    {"integer", "\t42\n", "810000000000002a changed"},
    {"integer", "\f42", "table"},
    {"integer", "-36028797018963969", "table"},
    {"integer", "                 42", "810000000000002a changed"},
    {"integer", "                  42", "table"},
    {"short", "-32768", "90ffffffffff8000"},
    {"short", "32768", "table"},
    {"negativeInteger", "-1", "8bffffffffffffff"},
    {"nonPositiveInteger", "+0", "8d00000000000000 changed"},
    {"unsignedLong", "1", "9200000000000001"},
    {"unsignedInt", "4294967295", "93000000ffffffff"},
    {"unsignedShort", "65535", "940000000000ffff"},
    {"decimal", "-2.5", "8201ffffffffffe7"},
    {"decimal", "7", "8200000000000007", "8201000000000046 changed"},
    {"decimal", "2.50", "82020000000000fa", "8201000000000019 changed"},
    {"decimal", "-0.00", "8202000000000000 changed", "8201000000000000 changed"},
    {"decimal", "-14073748835532.8", "8201800000000000"},
    {"decimal", "14073748835532.8", "table"},
    {"decimal", "140737488355327", "82007fffffffffff", "table"},
    {"decimal", "1.0000000000000000", "table", "820100000000000a changed"},
    {"decimal", ".", "table"},
    {"double", "2.5e0", "d004000000000000"},
    {"double", "2.5", "d004000000000000 changed"},
    {"double", "0.001e0", "cf50624dd2f1a9fc"},
    {"double", "1.0E-4", "cf1a36e2eb1c432d"},
    {"double", "9999999.0e0", "d16312cfe0000000"},
    {"double", "1.0E7", "d16312d000000000"},
    {"double", "1.0E23", "d4b52d02c7e14af6"},
    {"double", "-0.0e0", "e000000000000000"},
    {"double", "4.9E-324", "c000000000000001"},
    {"double", "1.0E77", "dfeba2bfd0d5ff5b"},
    {"double", "1.2E77", "table"},
    {"double", "3.5E-77", "c01035fd0ce95ec1"},
    {"double", "3.4E-77", "table"},
    {"double", "-1e999", "fff0000000000000 changed"},
    {"float", "100.0", "8300000042c80000"},
    {"float", "1.4E-45", "8300000000000001"},
    {"float", "0.10", "830000003dcccccd changed"},
    {"float", "16777217", "830000004b800000 changed"},
    {"float", "+INF", "table", "830000007f800000 changed"},
    {"float", "-INF", "83000000ff800000"},
    {"boolean", "false", "8800000000000000"},
    {"boolean", " 1", "8800000000000001 changed"},
    {"date", "7999-12-31-14:00", "8791f3fcf8000000"},
    {"date", "8000-01-01", "table"},
    {"date", "-0000-02-29", "87fc0002e8000000 changed"},
    {"date", "1000002024-02-29", "87fc7e82e8000000 changed"},
    {"date", "2024-02-29+05:45", "872e7e82e8000000"},
    {"dateTime", "1999-12-31T23:59:59.999+14:00", "85707cfcfdfbea5f"},
    {"dateTime", "1999-12-31T23:59:59.50", "85fc7cfcfdfbe86c changed"},
    {"dateTime", "1999-12-31T24:00:00", "85fc7cfcfe000000"},
    {"dateTime", "1999-12-31T23:59:59.0001", "table"},
    {"dateTimeStamp", "1999-12-31T23:59:59+01:00", "86087cfcfdfbe678"},
    {"dateTimeStamp", "1999-12-31T23:59:59+01:00 ", "85087cfcfdfbe678 changed"},
    {"dateTimeStamp", "1999-12-31T23:59:59-00:30", "86fc7cfcfdfbe678 changed"},
};

TEST(InlineValue, IsWhatJenaComputes) {
  for (const auto& [datatype, text, in_4_5, in_6] : kFixedIds) {
    SCOPED_TRACE(fmt::format("{} {}", datatype, text));
    EXPECT_EQ(Inlined("4.5", datatype, text), in_4_5);
    EXPECT_EQ(Inlined("6", datatype, text), in_6);
  }
}

TEST(InlineValue, IsWhatJenaComputesForTheOutsideTable) {
  const char* shared = std::getenv("INGOT_SHARED");
  std::ifstream table((shared != nullptr ? shared : SourcePath("../shared")) +
                      "/stores/tdb2-inline-ids.tsv");
  if (!table) GTEST_SKIP() << "stores/tdb2-inline-ids.tsv is absent";
  std::string line;
  std::getline(table, line);  // The names of the columns.
  int rows = 0;
  for (; std::getline(table, line); ++rows) {
    SCOPED_TRACE(line);
    std::istringstream columns(line);
    std::array<std::string, 4> fields;
    for (std::string& field : fields) std::getline(columns, field, '\t');
    const auto& [datatype, quoted, in_4_5, in_6_2] = fields;
    const std::string text = Unescape(SplitLiteral(quoted).escaped);
    EXPECT_EQ(IdOnly(Inlined("4.5", datatype, text)), in_4_5);
    EXPECT_EQ(IdOnly(Inlined("6.2", datatype, text)), in_6_2);
  }
  EXPECT_GT(rows, 90);
}

TEST(InlineValue, ChangesAtTheReleaseThatChangedIt) {
  EXPECT_EQ(Inlined("4.1", "date", "0000-01-01"), "table");
  EXPECT_EQ(Inlined("4.2", "date", "0000-01-01"), "87fc000108000000");
  EXPECT_EQ(Inlined("5.0", "double", "+INF"), "table");
  EXPECT_EQ(Inlined("5.1", "double", "+INF"), "dff0000000000000 changed");
  EXPECT_EQ(Inlined("5.0", "decimal", "7"), "8200000000000007");
  EXPECT_EQ(Inlined("5.1", "decimal", "7"), "8200000000000007 changed");
  EXPECT_EQ(Inlined("5", "decimal", "7"), "8200000000000007 changed");
  EXPECT_EQ(Inlined("6.0", "decimal", "7"), "8201000000000046 changed");
}

TEST(InlineValue, NeedsTheVersionOnlyIfTheReleasesGiveDifferentIds) {
  const auto check = [](std::string_view datatype, std::string_view text) {
    SCOPED_TRACE(fmt::format("{} {}", datatype, text));
    for (const std::string_view range : {"", "4", "5", "6"}) {
      std::string expected;
      for (const std::string_view release : {"4.0", "4.2", "4.10", "5.0", "5.1", "5.6", "6.0"}) {
        if (!release.starts_with(range)) continue;
        const std::string id = IdOnly(Inlined(release, datatype, text));
        expected = expected.empty() || expected == id ? id : "ambiguous";
      }
      EXPECT_EQ(IdOnly(Inlined(range, datatype, text)), expected) << range;
    }
  };
  for (const FixedId& fixed : kFixedIds) check(fixed.datatype, fixed.text);
  check("decimal", "1234567890123456.50");
  check("dateTime", "0000-01-01T00:00:00+00:01");
  check("dateTime", "0000-01-01T00:00:00.0001");
}

TEST(InlineValue, ADecimalKeepsItsDigitsBeforeJena6AndLosesTrailingZerosAfter) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    uint64_t digits = random() % 1000 * (random() % 2 == 0 ? 1 : 100);
    size_t scale = random() % 6;
    std::string text = fmt::format("{:0{}}", digits, scale + 1);
    if (scale > 0) text.insert(text.size() - scale, ".");
    EXPECT_EQ(Inlined("4.5", "decimal", text), fmt::format("82{:02x}{:012x}", scale, digits));
    const size_t written_scale = scale;
    for (; scale > 1 && digits % 10 == 0; --scale) digits /= 10;
    for (; scale < 1; ++scale) digits *= 10;
    EXPECT_EQ(Inlined("6", "decimal", text), fmt::format("82{:02x}{:012x}{}", scale, digits,
                                                         scale == written_scale ? "" : " changed"));
  }
}

TEST(InlineValue, AFractionOfASecondThatUnderflowsCountsAsZero) {
  const std::string start = "1999-12-31T00:00:00." + std::string(300, '0');
  EXPECT_EQ(Inlined("6", "dateTime", start + "1"), "table");
  EXPECT_EQ(Inlined("6", "dateTime", start + std::string(30, '0') + "1"),
            "85fc7cfcf8000000 changed");
}

TEST(InlineValue, OtherTermsGoToTheTable) {
  NodeEncoder encoder{JenaVersion()};
  for (const std::string_view term :
       {"<urn:a>", "_:b", R"("1")", R"("1"@en)", R"("1"^^<urn:integer>)",
        R"("1"^^<http://www.w3.org/2001/XMLSchema#>)",
        R"("1999"^^<http://www.w3.org/2001/XMLSchema#gYear>)",
        R"(<<( <urn:s> <urn:p> "1"^^<http://www.w3.org/2001/XMLSchema#integer> )>>)"}) {
    EXPECT_FALSE(encoder.Inline(term)) << term;
  }
}

}  // namespace
}  // namespace ingot::tdb2
