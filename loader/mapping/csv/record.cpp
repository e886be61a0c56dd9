#include "loader/mapping/csv/record.h"

#include <algorithm>
#include <tuple>

namespace ingot::mapping {
namespace {

constexpr size_t kSampleRecords = 100;

// Adds the field whose opening quote is at `at`, and returns the offset after its closing quote.
size_t ParseQuotedField(std::string_view text, size_t at, CsvRecord& record) {
  size_t close = text.find('"', at + 1);
  const size_t first_close = close;
  while (close != std::string_view::npos && text.substr(close + 1).starts_with('"')) {
    close = text.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    record.error = CsvRecord::ErrorKind::kUnclosedQuote;
    record.error_offset = at;
    return text.size();
  }
  if (close != first_close) record.escaped_fields.push_back(record.fields.size());
  record.fields.push_back(text.substr(at + 1, close - at - 1));
  return close + 1;
}

// Returns a score that is higher for a more likely delimiter.
auto ScoreDelimiter(std::string_view text, char delimiter) {
  std::vector<size_t> widths;
  CsvRecord record;
  while (!text.empty() && widths.size() < kSampleRecords) {
    ParseCsvRecord(text, true, delimiter, record);
    text.remove_prefix(record.size);
    if (record.blank()) continue;
    widths.push_back(record.error == CsvRecord::ErrorKind::kNone ? record.fields.size() : 0);
  }
  const size_t header = widths.empty() ? 0 : widths[0];
  if (header > 1) return std::tuple(2, std::ranges::count(widths, header), header);
  // The first line may be a title. Choosing the delimiter of the other rows gets them rejected as
  // ragged, which is better than silently reading one column.
  const auto split = std::ranges::count_if(widths, [](size_t width) { return width > 1; });
  return 2 * split > std::ssize(widths) ? std::tuple(1, split, header)
                                        : std::tuple(0, std::ranges::count(widths, 1), header);
}

}  // namespace

bool CsvRecord::blank() const {
  return error == ErrorKind::kNone && std::ranges::all_of(fields, [](std::string_view field) {
           return field.find_first_not_of(" \t\x1A") == std::string_view::npos;
         });
}

bool ParseCsvRecord(std::string_view text, bool last, char delimiter, CsvRecord& record) {
  record.fields.clear();
  record.escaped_fields.clear();
  record.error = CsvRecord::ErrorKind::kNone;
  const auto end_of_field = [&](size_t at) {
    while (at < text.size() && text[at] != delimiter && text[at] != '\n' && text[at] != '\r') ++at;
    return at;
  };
  size_t at = 0;
  for (;; ++at) {
    // Hand-written files often have spaces around quoted fields.
    const size_t start = std::min(text.find_first_not_of(' ', at), text.size());
    if (text.substr(start).starts_with('"')) {
      const size_t after = ParseQuotedField(text, start, record);
      at = end_of_field(after);
      if (text.find_first_not_of(' ', after) < at && record.error == CsvRecord::ErrorKind::kNone) {
        record.error = CsvRecord::ErrorKind::kTextAfterQuote;
        record.error_offset = after;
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

char DetectDelimiter(std::string_view head) {
  return std::max({',', ';', '\t', '|'}, [&](char one, char other) {
    return ScoreDelimiter(head, one) < ScoreDelimiter(head, other);
  });
}

}  // namespace ingot::mapping
