#include "loader/mapping/csv/record.h"

#include <algorithm>
#include <tuple>

namespace ingot::mapping {
namespace {

constexpr size_t kRecordsToGuessBy = 100;

// Adds the field whose opening quote is at `at`, and returns the place after its closing one.
size_t TakeQuotedField(std::string_view text, size_t at, CsvRecord& record) {
  size_t close = text.find('"', at + 1);
  const size_t first_close = close;
  while (close != std::string_view::npos && text.substr(close + 1).starts_with('"')) {
    close = text.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    record.fault = CsvRecord::Fault::kOpenQuote;
    record.fault_at = at;
    return text.size();
  }
  if (close != first_close) record.doubled.push_back(record.fields.size());
  record.fields.push_back(text.substr(at + 1, close - at - 1));
  return close + 1;
}

// Greater is likelier.
auto FitOfDelimiter(std::string_view text, char delimiter) {
  std::vector<size_t> widths;
  CsvRecord record;
  while (!text.empty() && widths.size() < kRecordsToGuessBy) {
    ParseCsvRecord(text, true, delimiter, record);
    text.remove_prefix(record.size);
    if (record.blank()) continue;
    widths.push_back(record.fault == CsvRecord::Fault::kNone ? record.fields.size() : 0);
  }
  const size_t header = widths.empty() ? 0 : widths[0];
  if (header > 1) return std::tuple(2, std::ranges::count(widths, header), header);
  // Below a title, the rows are then refused as ragged instead of being read as one column.
  const auto split = std::ranges::count_if(widths, [](size_t width) { return width > 1; });
  return 2 * split > std::ssize(widths) ? std::tuple(1, split, header)
                                        : std::tuple(0, std::ranges::count(widths, 1), header);
}

}  // namespace

bool CsvRecord::blank() const {
  return fault == Fault::kNone && std::ranges::all_of(fields, [](std::string_view field) {
           return field.find_first_not_of(" \t\x1A") == std::string_view::npos;
         });
}

bool ParseCsvRecord(std::string_view text, bool last, char delimiter, CsvRecord& record) {
  record.fields.clear();
  record.doubled.clear();
  record.fault = CsvRecord::Fault::kNone;
  const auto end_of_field = [&](size_t at) {
    while (at < text.size() && text[at] != delimiter && text[at] != '\n' && text[at] != '\r') ++at;
    return at;
  };
  size_t at = 0;
  for (;; ++at) {
    // People who type a table put spaces around its quoted fields.
    const size_t start = std::min(text.find_first_not_of(' ', at), text.size());
    if (text.substr(start).starts_with('"')) {
      const size_t after = TakeQuotedField(text, start, record);
      at = end_of_field(after);
      if (text.find_first_not_of(' ', after) < at && record.fault == CsvRecord::Fault::kNone) {
        record.fault = CsvRecord::Fault::kTextAfterQuote;
        record.fault_at = after;
      }
    } else {
      record.fields.push_back(text.substr(at, end_of_field(at) - at));
      at += record.fields.back().size();
    }
    if (at == text.size() || text[at] != delimiter) break;
  }
  record.size = std::min(text.size(), at + (text.substr(at).starts_with("\r\n") ? 2 : 1));
  return last || record.size < text.size();
}

char GuessDelimiter(std::string_view head) {
  return std::max({',', ';', '\t', '|'}, [&](char one, char other) {
    return FitOfDelimiter(head, one) < FitOfDelimiter(head, other);
  });
}

}  // namespace ingot::mapping
