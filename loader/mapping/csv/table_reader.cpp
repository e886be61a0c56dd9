#include "loader/mapping/csv/table_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "format/rdf/utf8.h"
#include "format/syntax/common/batch_builder.h"
#include "format/syntax/common/diagnostic.h"
#include "format/syntax/common/quote.h"
#include "loader/mapping/sql/names.h"
#include "loader/mapping/text_file.h"

namespace ingot::mapping {
namespace {

constexpr size_t kBytesToGuessBy = 64 * kKiB;
// SQLite allows 2,000, and a row's identity may be one of them.
constexpr size_t kMaxCsvColumns = 1999;
constexpr const char* kHeaderHint = "The first row must name the columns, with no title above it.";

std::string_view WithoutSpaceAround(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

}  // namespace

CsvTableReader::CsvTableReader(FileSystem& files, const std::string& path,
                               const CsvOptions& options, size_t max_row_bytes)
    : input_(OpenTextFile(files, path, options.encoding)), max_row_bytes_(max_row_bytes) {
  ChooseDelimiter(options.delimiter);
  if (NextRecord() && !problem_) ReadHeader();
  if (problem_) throw LocatedError(FormatDiagnostic(*problem_, path, "error"));
}

void CsvTableReader::ChooseDelimiter(char given) {
  const std::string_view head = input_->Peek(kBytesToGuessBy);
  // Excel's way to name it. The line is passed as if it were a record.
  if (head.starts_with("sep=") && head.find_first_of("\r\n") == 5) {
    text_ = head.substr(0, head.substr(5).starts_with("\r\n") ? 7 : 6);
    if (given == 0) given = head[4];
  }
  delimiter_ = given != 0 ? given : GuessDelimiter(head);
}

void CsvTableReader::ReadHeader() {
  header_fields_ = fields_.size();
  spaced_ = header_fields_ > 1 && !fields_[0].starts_with(' ');
  for (size_t i = 1; i < header_fields_; ++i) {
    spaced_ = spaced_ && (IsQuoted(i) ? text_[PlaceOf(i) - 2] == ' ' : fields_[i].starts_with(' '));
  }
  for (const std::string_view field : fields_) columns_.emplace_back(WithoutSpaceAround(field));
  while (columns_.size() > 1 && columns_.back().empty()) columns_.pop_back();
  // As R and pandas write the names of the rows.
  if (columns_[0].empty()) columns_[0] = "column1";
  if (columns_.size() > kMaxCsvColumns) {
    return Refuse(PlaceOf(kMaxCsvColumns), "bad header",
                  fmt::format("there are more than {} columns", FormatCount(kMaxCsvColumns)), "");
  }
  for (size_t i = 0; i < columns_.size() && !problem_; ++i) {
    const auto is_same = [&](const std::string& name) { return SameButForCase(name, columns_[i]); };
    if (columns_[i].empty()) {
      Refuse(PlaceOf(i), "bad header", fmt::format("column {} has no name", i + 1), kHeaderHint);
    } else if (std::ranges::count_if(std::span(columns_).first(i), is_same) > 0) {
      Refuse(PlaceOf(i), "bad header", "a second column is named " + Quoted(columns_[i]),
             kHeaderHint);
    }
  }
}

bool CsvTableReader::Next() {
  if ((problem_ && problem_->fatal) || !NextRecord()) return false;
  if (!problem_) CheckWidth();
  for (size_t i = 1; spaced_ && i < fields_.size(); ++i) {
    if (fields_[i].starts_with(' ') && !IsQuoted(i)) fields_[i].remove_prefix(1);
  }
  return true;
}

bool CsvTableReader::NextRecord() {
  problem_.reset();
  for (;; ++blank_rows_) {
    line_ += CountLineBreaks(text_);
    input_->Skip(text_.size());
    text_ = input_->PeekSome();
    if (text_.empty()) return false;
    for (bool last = false; !ParseCsvRecord(text_, last, delimiter_, record_);) {
      if (text_.size() > max_row_bytes_) throw TooLargeForMemoryError{line_, 2 * text_.size()};
      const size_t wanted = std::min(2 * text_.size(), max_row_bytes_) + 1;
      text_ = input_->Peek(wanted);
      last = text_.size() < wanted;
    }
    text_ = text_.substr(0, record_.size);
    if (!record_.blank()) break;
  }
  CheckText();
  fields_ = record_.fields;
  undoubled_.clear();
  undoubled_.reserve(text_.size());  // So that it never moves.
  for (const size_t index : record_.doubled) {
    const std::string_view field = fields_[index];
    const size_t start = undoubled_.size();
    for (size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) undoubled_ += field[i];
    fields_[index] = std::string_view(undoubled_).substr(start);
  }
  return true;
}

void CsvTableReader::CheckText() {
  if (record_.fault == CsvRecord::Fault::kOpenQuote) {
    Refuse(record_.fault_at, "bad quoting", "this quote is never closed", "");
    problem_->fatal = true;
  } else if (record_.fault == CsvRecord::Fault::kTextAfterQuote) {
    Refuse(record_.fault_at, "bad quoting", "there is text after a closing quote",
           "Inside a quoted field, write a quote twice.");
  } else if (const size_t valid = ValidUtf8Prefix(text_); valid < text_.size()) {
    Refuse(valid, "bad encoding", "this is not UTF-8",
           "Name the encoding, as in --encoding windows-1252.");
  }
}

void CsvTableReader::CheckWidth() {
  if (fields_.size() != header_fields_) {
    return Refuse(PlaceOf(header_fields_), "ragged row",
                  fmt::format("this row has {}, but the header has {}",
                              Counted(fields_.size(), "field"), header_fields_),
                  header_fields_ == 1
                      ? std::string(kHeaderHint) + " If there is one, give --delimiter."
                      : fmt::format("A field that holds {} or a line break needs quotes.",
                                    delimiter_ == '\t' ? "a tab" : Quoted({&delimiter_, 1})));
  }
  for (size_t i = columns_.size(); i < fields_.size(); ++i) {
    if (WithoutSpaceAround(fields_[i]).empty()) continue;
    return Refuse(PlaceOf(i), "ragged row",
                  fmt::format("there is a value in column {}, which has no name", i + 1),
                  kHeaderHint);
  }
}

bool CsvTableReader::IsQuoted(size_t field) const {
  return text_.substr(0, PlaceOf(field)).ends_with('"');
}

size_t CsvTableReader::PlaceOf(size_t field) const {
  if (field >= record_.fields.size()) return text_.find_last_not_of("\r\n") + 1;
  return static_cast<size_t>(record_.fields[field].data() - text_.data());
}

void CsvTableReader::Refuse(size_t at, const char* kind, std::string message, std::string hint) {
  const std::string_view before = text_.substr(0, at);
  problem_ = Diagnostic{
      .position = {.line = line_ + CountLineBreaks(before),
                   .column = CountCharacters(before.substr(before.find_last_of("\r\n") + 1)) + 1},
      .kind = kind,
      .message = std::move(message),
      .hint = std::move(hint),
      .skipped = std::string(text_.substr(0, std::min(kMaxSkippedBytes, max_row_bytes_ / 2)))};
  SetExcerpt(*problem_, text_, at);
}

}  // namespace ingot::mapping
