#pragma once

// Writes the results of a query in a chosen format (docs/query.md, "Results").

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "format/rdf/statement.h"
#include "format/rdf/syntax.h"
#include "ingot/results.h"
#include "tools/query/common/query_form.h"

namespace ingot {

enum class SolutionFormat : uint8_t { kTable, kJson, kXml, kCsv, kTsv };
using ResultFormat = std::variant<SolutionFormat, Syntax>;

// Parses a value of --format: "table", "json", "xml", "csv", "tsv", or the name of an RDF syntax.
std::optional<ResultFormat> ResultFormatNamed(std::string_view name);

// An RDF syntax can represent only statements. A SolutionFormat can represent any result, because
// statements become solutions that bind ?subject, ?predicate and ?object.
inline bool CanRepresent(ResultFormat format, QueryForm form) {
  return ProducesStatements(form) || std::holds_alternative<SolutionFormat>(format);
}

// The sink calls `write` with about 64 KB at a time, and with the remainder in End, so a query that
// fails early writes nothing. `prefixes` abbreviate IRIs in the formats that allow it. The sink
// throws Error for a term that the format cannot represent. Requires: CanRepresent(format, form).
std::unique_ptr<ResultSink> MakeResultWriter(ResultFormat format, QueryForm form,
                                             const std::vector<Prefix>& prefixes,
                                             std::function<void(std::string_view)> write);

}  // namespace ingot
