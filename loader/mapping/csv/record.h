#pragma once

// The records of CSV text (RFC 4180), with any delimiter and any kind of line break.

#include <string>
#include <string_view>
#include <vector>

namespace ingot::mapping {

struct CsvRecord {
  enum class Fault { kNone, kOpenQuote, kTextAfterQuote };

  // They point into the text, without the quotes around them but with those inside still doubled.
  std::vector<std::string_view> fields;
  std::vector<size_t> doubled;  // The fields that have such quotes.
  size_t size = 0;              // With its line break.
  Fault fault = Fault::kNone;
  size_t fault_at = 0;

  // As spreadsheets write a row in which nothing is filled in.
  bool blank() const;
};

// Reads the record that `text` starts with. False if it may go on beyond `text`, which it can't if
// that is the `last`.
bool ParseCsvRecord(std::string_view text, bool last, char delimiter, CsvRecord& record);

// The comma, semicolon, tab or bar that best makes a table of the first records.
char GuessDelimiter(std::string_view head);

}  // namespace ingot::mapping
