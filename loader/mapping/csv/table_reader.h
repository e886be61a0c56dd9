#pragma once

// Reads a CSV file as a table: a header that names the columns, and rows with as many fields.

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/file_system.h"
#include "format/stream/peekable_source.h"
#include "format/syntax/common/statement_batch.h"
#include "loader/mapping/csv/record.h"

namespace ingot::mapping {

// Opens a text file as a stream of UTF-8. A byte order mark selects the encoding and is removed.
// Without one, `encoding` applies, which may be empty for the default. Bytes that are invalid in
// the encoding yield invalid UTF-8.
std::unique_ptr<PeekableSource> OpenTextFile(FileSystem& files, const std::string& path,
                                             const std::string& encoding);

struct CsvOptions {
  std::string encoding;  // --encoding
  char delimiter = 0;    // --delimiter
};

class CsvTableReader {
 public:
  // Reads the header. Throws LocatedError if the header is invalid. Also throws FileError.
  CsvTableReader(FileSystem& files, const std::string& path, const CsvOptions& options,
                 size_t max_row_bytes);

  // The list is empty if the file is empty.
  const std::vector<std::string>& columns() const { return columns_; }

  // Advances to the next non-blank row. Returns false at the end, and after a fatal error.
  bool Next();
  // The error in the current row, if it has one.
  const std::optional<Diagnostic>& error() const { return error_; }
  // One field of valid UTF-8 for each column. Requires: the row has no error.
  std::span<const std::string_view> fields() const { return {fields_.data(), columns_.size()}; }
  uint64_t blank_rows() const { return blank_rows_; }

 private:
  void ChooseDelimiter(char requested);
  void ReadHeader();
  bool NextRecord();
  void ValidateText();
  void ValidateFieldCount();
  void RejectRow(size_t at, const char* kind, std::string message, std::string hint);
  bool IsQuoted(size_t field) const;
  size_t OffsetOf(size_t field) const;

  std::unique_ptr<PeekableSource> input_;
  size_t max_row_bytes_;
  char delimiter_ = ',';
  std::vector<std::string> columns_;
  size_t header_fields_ = 0;            // Includes empty trailing fields.
  bool space_after_delimiter_ = false;  // Whether the header has a space after every delimiter.

  std::string_view text_;  // The text of the current record.
  uint64_t line_ = 1;      // The line on which the current record starts.
  CsvRecord record_;
  std::vector<std::string_view> fields_;
  std::string unescaped_;
  std::optional<Diagnostic> error_;
  uint64_t blank_rows_ = 0;
};

}  // namespace ingot::mapping
