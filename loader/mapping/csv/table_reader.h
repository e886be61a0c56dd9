#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/file_system.h"
#include "format/stream/lookahead.h"
#include "format/syntax/common/statement_batch.h"
#include "loader/mapping/csv/record.h"

namespace ingot::mapping {

struct CsvOptions {
  std::string encoding;  // --encoding
  char delimiter = 0;    // --delimiter
};

// Reads a CSV file as a table: a header that names the columns, and rows of just as many fields.
class CsvTableReader {
 public:
  // Reads the header. Throws LocatedError if that is bad, and FileError.
  CsvTableReader(FileSystem& files, const std::string& path, const CsvOptions& options,
                 size_t max_row_bytes);

  // Empty if the file is.
  const std::vector<std::string>& columns() const { return columns_; }

  // Moves on to the next row that is not blank. False at the end, and after a fatal problem.
  bool Next();
  // What is wrong with the row, if anything.
  const std::optional<Diagnostic>& problem() const { return problem_; }
  // Valid UTF-8, one for each column. Requires: there is no problem.
  std::span<const std::string_view> fields() const { return {fields_.data(), columns_.size()}; }
  uint64_t blank_rows() const { return blank_rows_; }

 private:
  void ChooseDelimiter(char given);
  void ReadHeader();
  bool NextRecord();
  void CheckText();
  void CheckWidth();
  void Refuse(size_t at, const char* kind, std::string message, std::string hint);
  bool IsQuoted(size_t field) const;
  size_t PlaceOf(size_t field) const;

  std::unique_ptr<Lookahead> input_;
  size_t max_row_bytes_;
  char delimiter_ = ',';
  std::vector<std::string> columns_;
  size_t header_fields_ = 0;  // With those at its end that are empty.
  bool spaced_ = false;       // The header shows that a space belongs to each delimiter.

  std::string_view text_;  // Of the record.
  uint64_t line_ = 1;      // Where that starts.
  CsvRecord record_;
  std::vector<std::string_view> fields_;
  std::string undoubled_;
  std::optional<Diagnostic> problem_;
  uint64_t blank_rows_ = 0;
};

}  // namespace ingot::mapping
