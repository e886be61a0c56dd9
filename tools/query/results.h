#pragma once

// The formats that the results of a query are written in (docs/query.md, "Results").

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

namespace ingot {

enum class QueryForm : uint8_t { kSelect, kAsk, kConstruct, kDescribe };

inline bool GivesStatements(QueryForm form) { return form >= QueryForm::kConstruct; }

enum class SolutionFormat : uint8_t { kTable, kJson, kXml, kCsv, kTsv };
using ResultFormat = std::variant<SolutionFormat, Syntax>;

// As --format spells it: "table", "json", "xml", "csv", "tsv", or the name of a syntax.
std::optional<ResultFormat> ResultFormatNamed(std::string_view name);

// A syntax holds only statements. A SolutionFormat holds anything: statements become solutions of
// ?subject, ?predicate and ?object.
inline bool CanHold(ResultFormat format, QueryForm form) {
  return GivesStatements(form) || std::holds_alternative<SolutionFormat>(format);
}

// Calls `write` with about 64 KB at a time, and with the rest in End; so a query that fails early
// has written nothing. `prefixes` shorten IRIs in a table and in the syntaxes that have them.
// Throws Error for a term that the format can't hold. Requires: CanHold(format, form).
std::unique_ptr<ResultSink> MakeResultWriter(ResultFormat format, QueryForm form,
                                             const std::vector<Prefix>& prefixes,
                                             std::function<void(std::string_view)> write);

}  // namespace ingot
