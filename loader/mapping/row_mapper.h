#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/common/batch_builder.h"
#include "loader/mapping/scan.h"

namespace ingot::mapping {

// Turns the rows of one scan into statements.
class RowMapper {
 public:
  // `scan` and `options` must outlive it. Unless blank nodes are `shared`, each graph has its own.
  // Problems start with `label`, which may be empty.
  RowMapper(const Scan& scan, const ReadOptions& options, bool shared, std::string label);

  // Rows go into `batch` from now on.
  void Begin(StatementBatch& batch);
  // A data error becomes a problem, and costs the statements that need the bad term. Returns false
  // if that ends the reading. Throws TooLargeForMemoryError.
  bool Add(Row row);
  bool full() const;

 private:
  // Empty for NULL and for a data error.
  std::string_view MakeTerm(size_t place, Row row);
  void Report(InvalidInputError fault, Row row);
  std::string_view InGraph(std::string_view term, std::string_view graph);
  void RequireFits(size_t row_bytes) const;

  const Scan& scan_;
  const ReadOptions& options_;
  bool separates_graphs_;
  std::string label_;
  std::vector<std::optional<TermMaker>> makers_;  // Empty for the constants.
  std::vector<size_t> varying_;                   // The places of the others, but the subject.
  uint64_t rows_ = 0;

  StatementBatch* batch_ = nullptr;
  uint64_t rows_before_batch_ = 0;
  size_t problem_bytes_ = 0;
  size_t bytes_before_row_ = 0;
  std::vector<std::string_view> terms_;  // Of the row, in the batch.
  std::string term_;
};

}  // namespace ingot::mapping
