// Edge cases of XSD numbers and dates, as validation, the literals index and queries read them.
// The index keys are stored in images, so they must never change.

#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "format/image/lookup_tables.h"
#include "format/rdf/lexical_space.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/query/value/value.h"

namespace ingot {
namespace {

std::string XsdDatatype(const std::string& name) {
  return "<" + std::string(xsd::kNamespace) + name + ">";
}

std::optional<uint64_t> IndexKey(const std::string& text, const std::string& datatype) {
  std::string term;
  AppendTypedLiteral(term, text, datatype);
  const std::optional<Row> row = LiteralRow(term, 1);
  return row ? std::optional((*row)[1]) : std::nullopt;
}

TEST(Xsd, ValidationIndexAndQueriesAgreeOnNumbers) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const std::string huge = "1" + std::string(40, '0');
  const struct {
    std::string type, text;
    std::optional<double> value;  // Absent for an ill-typed literal.
  } cases[] = {
      {"integer", "+007", 7},
      {"integer", huge, 1e40},
      {"integer", "1."},
      {"integer", "+-1"},
      {"integer", " 1"},
      {"integer", ""},
      {"byte", "-128", -128},
      {"byte", "128"},
      {"long", "-9223372036854775809"},
      {"long", huge},
      {"unsignedLong", "18446744073709551615", 0x1p64},
      {"unsignedLong", "18446744073709551616"},
      {"unsignedByte", "-0", 0},
      {"negativeInteger", "-0"},
      {"negativeInteger", "-" + huge, -1e40},
      {"positiveInteger", "-" + huge},
      {"decimal", "1.", 1},
      {"decimal", "-.050", -0.05},
      {"decimal", "."},
      {"decimal", "1e3"},
      {"decimal", "INF"},
      {"float", "0.1", 0.1F},
      {"float", "1e39", kInfinity},
      {"double", "+1.E-3", 0.001},
      {"double", "-1e-99999999999", 0},
      {"double", "+INF", kInfinity},
      {"double", "-INF", -kInfinity},
      {"double", "NaN", std::nan("")},
      {"double", "-NaN"},
      {"double", "inf"},
      {"double", "1e"},
      {"double", "0x10"},
  };
  for (const auto& [type, text, value] : cases) {
    SCOPED_TRACE(testing::Message() << text << " as " << type);
    const std::string datatype = XsdDatatype(type);
    const bool indexed = value && !std::isnan(*value);
    EXPECT_EQ(IsInLexicalSpace(text, datatype), value.has_value());
    EXPECT_EQ(IndexKey(text, datatype), indexed ? std::optional(NumberKey(*value)) : std::nullopt);
    const sparql::Value in_query = sparql::TypedValue(text, datatype);
    EXPECT_EQ(in_query.kind == sparql::Value::kNumber, value.has_value());
    if (indexed) {
      EXPECT_EQ(sparql::ToDouble(in_query.number), *value);
    }
  }
}

TEST(Xsd, ValidationIndexAndQueriesDifferOnDatesOnlyAsDocumented) {
  const std::string end_of_day = "-01-01T24:00:00." + std::string(18, '0');
  const struct {
    std::string type, text;
    bool valid = false;
    std::optional<int64_t> index_seconds, query_seconds;
  } cases[] = {
      {"date", "1970-01-02+14:00", true, 36'000, 36'000},
      {"date", "2000-02-29", true, 951'782'400, 951'782'400},
      {"date", "-0000-01-01", true, -62'167'219'200, -62'167'219'200},
      {"date", "1900-02-29"},
      {"date", "01970-01-01"},
      {"date", "+1970-01-01"},
      {"date", "1970-01-01+14:01"},
      {"dateTime", "1969-12-31T23:59:59.9-00:00", true, -1, -1},
      {"dateTime", "1970" + end_of_day + "0", true, 86'400, 86'400},
      {"dateTime", "1970-01-01T24:00:00.1"},
      {"dateTime", "1970-01-01T23:59:60"},
      {"dateTime", "1970-01-01T00:00:00."},
      {"dateTimeStamp", "1970-01-01T00:00:00Z", true, 0, 0},
      {"dateTimeStamp", "1970-01-01T00:00:00"},
      // These datatypes are only validated.
      {"time", "24:00:00Z", true},
      {"gYear", "1970-05:00", true},
      {"gMonthDay", "--02-29", true},
      {"gDay", "---31", true},
      {"gDay", "--31"},
      // The last year in range, and DateTimeStatus::kYearOutOfRange.
      {"date", "99999999999-01-01", true, 3'155'695'137'801'244'800, 3'155'695'137'801'244'800},
      {"date", "100000000000-02-29-01:00", true, INT64_MAX},
      {"date", "-100000000000000000000-01-01", true, INT64_MIN},
      {"date", "100000000100-02-29"},
      // A nonzero digit after 24:00:00 is ill-typed everywhere, even beyond the 18th place.
      {"dateTime", "1970" + end_of_day + "1"},
      {"dateTimeStamp", "1970" + end_of_day + "01Z"},
      {"time", "24:00:00." + std::string(18, '0') + "1"},
      {"dateTime", "100000000000" + end_of_day + "1"},
  };
  for (const auto& [type, text, valid, index_seconds, query_seconds] : cases) {
    SCOPED_TRACE(testing::Message() << text << " as " << type);
    const std::string datatype = XsdDatatype(type);
    EXPECT_EQ(IsInLexicalSpace(text, datatype), valid);
    EXPECT_EQ(IndexKey(text, datatype),
              index_seconds ? std::optional(InstantKey(*index_seconds)) : std::nullopt);
    const sparql::Value value = sparql::TypedValue(text, datatype);
    EXPECT_EQ(value.is_time() ? std::optional(value.time.instant()) : std::nullopt, query_seconds);
  }
}

}  // namespace
}  // namespace ingot
