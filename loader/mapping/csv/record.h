#pragma once

// Splits CSV text (RFC 4180) into records and fields, for any delimiter and line break style.

#include <string_view>
#include <vector>

namespace ingot::mapping {

struct CsvRecord {
  enum class ErrorKind { kNone, kUnclosedQuote, kTextAfterQuote };

  // Views into the text. The enclosing quotes are removed, but inner quotes are still doubled.
  std::vector<std::string_view> fields;
  std::vector<size_t> escaped_fields;  // The indexes of the fields that contain doubled quotes.
  size_t size = 0;                     // In bytes, including the line break.
  ErrorKind error = ErrorKind::kNone;
  size_t error_offset = 0;

  // Whether all fields are empty or white space, which is how spreadsheets write an unused row.
  bool blank() const;
};

// Parses the record at the start of `text`. Returns false if the record may continue beyond `text`.
// `last` says that `text` reaches the end of the file.
bool ParseCsvRecord(std::string_view text, bool last, char delimiter, CsvRecord& record);

// Returns the comma, semicolon, tab or bar, whichever splits the first records most consistently.
char DetectDelimiter(std::string_view head);

}  // namespace ingot::mapping
