#include "format/image/lookup_tables.h"

#include <bit>
#include <cmath>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/rdf/xsd/date_time.h"
#include "format/rdf/xsd/numeric.h"

namespace ingot {

uint64_t NumberKey(double value) {
  const auto bits = std::bit_cast<uint64_t>(value == 0 ? 0.0 : value);
  return value < 0 ? ~bits : bits | uint64_t{1} << 63;
}

std::optional<Row> LiteralRow(std::string_view term, Id id) {
  if (!term.starts_with('"') || !term.ends_with('>')) return std::nullopt;
  const LiteralParts parts = SplitLiteral(term);
  const std::string_view name = xsd::LocalName(parts.datatype);
  // No valid number or date contains a character that is escaped.
  const std::string_view text = parts.escaped;
  if (const auto* datatype = xsd::FindNumericDatatype(name)) {
    if (!xsd::IsValidNumber(text, *datatype)) return std::nullopt;
    const double value = xsd::ParseFloatingPoint(text, datatype->type);
    if (std::isnan(value)) return std::nullopt;
    return Row{static_cast<uint64_t>(Scale::kNumber), NumberKey(value), id, 0};
  }
  const auto* datatype = xsd::FindDateTimeDatatype(name);
  if (datatype == nullptr || !datatype->has_full_date()) return std::nullopt;
  const xsd::ParsedDateTime time = xsd::ParseDateTime(text, *datatype);
  if (!time.in_lexical_space()) return std::nullopt;
  return Row{static_cast<uint64_t>(Scale::kInstant), InstantKey(time.value.instant()), id, 0};
}

}  // namespace ingot
