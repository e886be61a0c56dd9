#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/common/statement_batch.h"
#include "format/syntax/common/read_options.h"
#include "loader/mapping/r2rml/mapping.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// `text` with all percent-encoded that is not "iunreserved" in RFC 3987.
std::string IriSafe(std::string_view text);

// A term map, and where a row has its columns.
struct BoundTermMap {
  TermMap map;
  std::vector<size_t> places;

  bool operator==(const BoundTermMap&) const = default;
};

// Makes the term of a row (R2RML, section 11.2).
class TermMaker {
 public:
  // `options` must outlive it. Requires: the map is not constant.
  TermMaker(BoundTermMap bound, const ReadOptions& options);

  // Replaces `term`. False if one of the values is NULL. Counts what it mends in `batch`.
  // Throws InvalidInputError for a data error.
  bool Make(Row row, std::string& term, StatementBatch& batch);

 private:
  // The value of the column, or the template filled in.
  std::string_view TextOf(Row row);
  void AppendFilled(Row row, std::string& out) const;
  void MakeCheckedIri(std::string_view text, std::string& term, StatementBatch& batch) const;
  void MakeBlankNode(std::string_view text, std::string& term) const;
  void MakeLiteral(Row row, std::string& term);

  TermMap map_;
  std::vector<size_t> places_;
  const ReadOptions* options_;
  bool always_valid_ = false;  // The template gives a valid absolute IRI, whatever is filled in.
  std::string filled_;
};

}  // namespace ingot::mapping
