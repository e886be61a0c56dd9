#pragma once

// Converts the rows of one query to RDF statements.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/common/diagnostic.h"
#include "loader/mapping/query_plan.h"

namespace ingot::mapping {

class RowMapper {
 public:
  // `query` and `options` must outlive the mapper. Unless blank nodes are `shared`, each graph has
  // its own. Error messages start with `label`, which may be empty.
  RowMapper(const MappedQuery& query, const ReadOptions& options, bool shared, std::string label);

  // Directs the statements of all following rows to `batch`.
  void BeginBatch(StatementBatch& batch);
  // A data error is recorded in the batch, and drops the statements that need the invalid term.
  // Returns false if the error ends the input. Throws TooLargeForMemoryError.
  bool Add(SqlRow row);
  bool full() const;

 private:
  // Returns an empty view for NULL and for a data error.
  std::string_view GenerateTerm(size_t index, SqlRow row);
  void ReportError(InvalidInputError error, SqlRow row);
  std::string_view ScopeToGraph(std::string_view term, std::string_view graph);
  void RequireFits(size_t row_bytes) const;

  const MappedQuery& query_;
  const ReadOptions& options_;
  bool separates_graphs_;
  std::string label_;
  std::vector<std::optional<TermGenerator>> generators_;  // One for each term. Unset for constants.
  std::vector<size_t> generated_;  // The indexes of the generated terms, except the subject.
  uint64_t rows_ = 0;

  StatementBatch* batch_ = nullptr;
  uint64_t rows_before_batch_ = 0;
  size_t error_bytes_ = 0;
  size_t bytes_before_row_ = 0;
  std::vector<std::string_view> terms_;  // The terms of the current row, in the batch's arena.
  std::string term_;
};

}  // namespace ingot::mapping
