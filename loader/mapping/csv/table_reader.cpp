#include "loader/mapping/csv/table_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "format/rdf/utf8.h"
#include "format/stream/encoding.h"
#include "format/syntax/common/batch_builder.h"
#include "format/syntax/common/diagnostic.h"
#include "format/syntax/common/quote.h"
#include "loader/mapping/sql/identifiers.h"

namespace ingot::mapping {
namespace {

constexpr size_t kSampleBytes = 64 * kKiB;
// SQLite allows 2,000 columns, and the Direct Mapping adds one for the row's identity.
constexpr size_t kMaxCsvColumns = 1999;
constexpr const char* kHeaderHint = "The first row must name the columns, with no title above it.";

std::string_view TrimSpace(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

class FileByteSource final : public ByteSource {
 public:
  explicit FileByteSource(std::unique_ptr<File> file) : file_(std::move(file)) {}

  size_t Read(std::span<char> into) override { return file_->Read(into); }

 private:
  std::unique_ptr<File> file_;
};

}  // namespace

std::unique_ptr<PeekableSource> OpenTextFile(FileSystem& files, const std::string& path,
                                             const std::string& encoding) {
  auto bytes = std::make_unique<PeekableSource>(std::make_unique<FileByteSource>(files.Open(path)));
  const DetectedEncoding found = DetectEncoding(bytes->Peek(4), encoding);
  bytes->Skip(found.bom_bytes);
  if (found.name.empty()) return bytes;
  return std::make_unique<PeekableSource>(Transcode(std::move(bytes), found.name));
}

CsvTableReader::CsvTableReader(FileSystem& files, const std::string& path,
                               const CsvOptions& options, size_t max_row_bytes)
    : input_(OpenTextFile(files, path, options.encoding)), max_row_bytes_(max_row_bytes) {
  ChooseDelimiter(options.delimiter);
  if (NextRecord() && !error_) ReadHeader();
  if (error_) throw LocatedError(FormatDiagnostic(*error_, path, "error"));
}

void CsvTableReader::ChooseDelimiter(char requested) {
  const std::string_view head = input_->Peek(kSampleBytes);
  // Excel declares the delimiter in a line such as "sep=;". That line is skipped like a record.
  if (head.starts_with("sep=") && head.find_first_of("\r\n") == 5) {
    text_ = head.substr(0, head.substr(5).starts_with("\r\n") ? 7 : 6);
    if (requested == 0) requested = head[4];
  }
  delimiter_ = requested != 0 ? requested : DetectDelimiter(head);
}

void CsvTableReader::ReadHeader() {
  header_fields_ = fields_.size();
  space_after_delimiter_ = header_fields_ > 1 && !fields_[0].starts_with(' ');
  for (size_t i = 1; i < header_fields_; ++i) {
    space_after_delimiter_ = space_after_delimiter_ && (IsQuoted(i) ? text_[OffsetOf(i) - 2] == ' '
                                                                    : fields_[i].starts_with(' '));
  }
  for (const std::string_view field : fields_) columns_.emplace_back(TrimSpace(field));
  while (columns_.size() > 1 && columns_.back().empty()) columns_.pop_back();
  // R and pandas leave the column of row names unnamed.
  if (columns_[0].empty()) columns_[0] = "column1";
  if (columns_.size() > kMaxCsvColumns) {
    return RejectRow(OffsetOf(kMaxCsvColumns), "bad header",
                     fmt::format("there are more than {} columns", FormatCount(kMaxCsvColumns)),
                     "");
  }
  for (size_t i = 0; i < columns_.size() && !error_; ++i) {
    const auto is_same = [&](const std::string& name) {
      return EqualExceptCase(name, columns_[i]);
    };
    if (columns_[i].empty()) {
      RejectRow(OffsetOf(i), "bad header", fmt::format("column {} has no name", i + 1),
                kHeaderHint);
    } else if (std::ranges::count_if(std::span(columns_).first(i), is_same) > 0) {
      RejectRow(OffsetOf(i), "bad header", "duplicate column name " + Quoted(columns_[i]),
                kHeaderHint);
    }
  }
}

bool CsvTableReader::Next() {
  if ((error_ && error_->fatal) || !NextRecord()) return false;
  if (!error_) ValidateFieldCount();
  for (size_t i = 1; space_after_delimiter_ && i < fields_.size(); ++i) {
    if (fields_[i].starts_with(' ') && !IsQuoted(i)) fields_[i].remove_prefix(1);
  }
  return true;
}

bool CsvTableReader::NextRecord() {
  error_.reset();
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
  ValidateText();
  fields_ = record_.fields;
  unescaped_.clear();
  unescaped_.reserve(text_.size());  // Prevents a reallocation, which would invalidate fields_.
  for (const size_t index : record_.escaped_fields) {
    const std::string_view field = fields_[index];
    const size_t start = unescaped_.size();
    for (size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) unescaped_ += field[i];
    fields_[index] = std::string_view(unescaped_).substr(start);
  }
  return true;
}

void CsvTableReader::ValidateText() {
  if (record_.error == CsvRecord::ErrorKind::kUnclosedQuote) {
    RejectRow(record_.error_offset, "bad quoting", "this quote is never closed", "");
    error_->fatal = true;
  } else if (record_.error == CsvRecord::ErrorKind::kTextAfterQuote) {
    RejectRow(record_.error_offset, "bad quoting", "there is text after a closing quote",
              "Inside a quoted field, write a quote twice.");
  } else if (const size_t valid = ValidUtf8Prefix(text_); valid < text_.size()) {
    RejectRow(valid, "bad encoding", "the text is not valid UTF-8",
              "Specify the encoding, as in --encoding windows-1252.");
  }
}

void CsvTableReader::ValidateFieldCount() {
  if (fields_.size() != header_fields_) {
    return RejectRow(OffsetOf(header_fields_), "ragged row",
                     fmt::format("this row has {}, but the header has {}",
                                 FormatCountOf(fields_.size(), "field"), header_fields_),
                     header_fields_ == 1
                         ? std::string(kHeaderHint) + " If it does, specify --delimiter."
                         : fmt::format("A field that contains {} or a line break must be quoted.",
                                       delimiter_ == '\t' ? "a tab" : Quoted({&delimiter_, 1})));
  }
  for (size_t i = columns_.size(); i < fields_.size(); ++i) {
    if (TrimSpace(fields_[i]).empty()) continue;
    return RejectRow(OffsetOf(i), "ragged row",
                     fmt::format("there is a value in column {}, which has no name", i + 1),
                     kHeaderHint);
  }
}

bool CsvTableReader::IsQuoted(size_t field) const {
  return text_.substr(0, OffsetOf(field)).ends_with('"');
}

size_t CsvTableReader::OffsetOf(size_t field) const {
  if (field >= record_.fields.size()) return text_.find_last_not_of("\r\n") + 1;
  return static_cast<size_t>(record_.fields[field].data() - text_.data());
}

void CsvTableReader::RejectRow(size_t at, const char* kind, std::string message, std::string hint) {
  const std::string_view before = text_.substr(0, at);
  error_ = Diagnostic{
      .position = {.line = line_ + CountLineBreaks(before),
                   .column = CountCharacters(before.substr(before.find_last_of("\r\n") + 1)) + 1},
      .kind = kind,
      .message = std::move(message),
      .hint = std::move(hint),
      .skipped = std::string(text_.substr(0, std::min(kMaxSkippedBytes, max_row_bytes_ / 2)))};
  SetExcerpt(*error_, text_, at);
}

}  // namespace ingot::mapping
