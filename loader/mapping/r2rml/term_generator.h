#pragma once

// Generates RDF terms from the values of a row (R2RML, section 11.2).

#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/common/read_options.h"
#include "format/syntax/common/statement_batch.h"
#include "loader/mapping/r2rml/mapping.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// Percent-encodes every character that is not "iunreserved" in RFC 3987.
std::string IriSafe(std::string_view text);

// A term map with the position in the row of each of its columns.
struct BoundTermMap {
  TermMap map;
  std::vector<size_t> positions;

  bool operator==(const BoundTermMap&) const = default;
};

class TermGenerator {
 public:
  // `options` must outlive the generator. Requires: the term map is not constant.
  TermGenerator(BoundTermMap bound, const ReadOptions& options);

  // Overwrites `term`, or returns false if one of the values is NULL. Counts the fixes of --lenient
  // in `batch`. Throws InvalidInputError for a data error.
  bool Generate(SqlRow row, std::string& term, StatementBatch& batch);

 private:
  // Returns the column's value or the expanded template.
  std::string_view TextOf(SqlRow row);
  void AppendExpandedTemplate(SqlRow row, std::string& out) const;
  void MakeValidatedIri(std::string_view text, std::string& term, StatementBatch& batch) const;
  void MakeBlankNode(std::string_view text, std::string& term) const;
  void MakeLiteral(SqlRow row, std::string& term);

  TermMap map_;
  std::vector<size_t> positions_;
  const ReadOptions* options_;
  bool always_valid_ = false;  // Whether the template yields a valid absolute IRI for any values.
  std::string expanded_;
};

}  // namespace ingot::mapping
