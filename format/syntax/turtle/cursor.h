#pragma once

// The lowest layer of the parser: byte access, positions and error reporting within one fragment.

#include <optional>
#include <string>
#include <string_view>

#include "format/rdf/utf8.h"
#include "format/syntax/common/diagnostic.h"
#include "format/syntax/turtle/structural_index.h"

namespace ingot::turtle {

constexpr bool IsLineEnd(char c) { return c == '\n' || c == '\r'; }
constexpr bool IsBlank(char c) { return c == ' ' || c == '\t'; }
constexpr bool IsSpace(char c) { return IsBlank(c) || IsLineEnd(c); }
constexpr bool IsOneOf(char c, std::string_view set) {
  return set.find(c) != std::string_view::npos;
}

// The error that stopped the current statement.
struct StatementError {
  size_t at = 0;
  Diagnostic diagnostic;  // Its `position` and `skipped` are set later.
  // The start of the next statement, if the grammar knows it.
  std::optional<size_t> resume;
  bool skips_text = true;
};

// The return value after an error has been recorded. It converts to false or to an empty term.
struct ErrorResult {
  operator bool() const { return false; }
  operator std::string_view() const { return {}; }
};

// A read position in a range of text that may end at any byte.
//
// The grammar is unaware of that end. Reading past it returns NUL and sets needs_more_input(), and
// the caller then discards the statement's result, whether triples or an error. Every byte that a
// decision depends on must therefore be read through this class.
class Cursor {
 public:
  // `start` is the position of `text` in the document, and `last` says whether the document ends
  // with `text`. Requires: kTextPadding bytes after `text` are readable.
  void Start(std::string_view text, const TextPosition& start, bool last, IndexLevel level);
  // Frees the memory that a very long text required.
  void Shrink() { index_.Shrink(); }

  size_t at() const { return at_; }
  void MoveTo(size_t at) { at_ = at; }
  void Advance(size_t bytes = 1) { at_ += bytes; }
  bool needs_more_input() const { return saw_end_ && !last_; }

  // Records the start of a statement, or of its continuation after a commit point.
  void BeginStatement() { statement_start_ = at_; }
  size_t statement_start() const { return statement_start_; }

  bool IsEnd(size_t at) {
    if (at < text_.size()) [[likely]]
      return false;
    return saw_end_ = true;
  }
  char At(size_t at) { return IsEnd(at) ? '\0' : text_[at]; }
  char Peek(size_t ahead = 0) { return At(at_ + ahead); }
  Utf8Character CharacterAt(size_t at) {
    if (IsEnd(at)) return {};
    const Utf8Character character = DecodeUtf8(text_.substr(at));
    // The rest of the character may be in the next fragment.
    if (character.size == 0) IsEnd(at + kMaxCharacterBytes - 1);
    return character;
  }

  bool LookingAt(std::string_view token) {
    for (size_t i = 0; i < token.size(); ++i) {
      if (Peek(i) != token[i]) return false;
    }
    return true;
  }
  bool TryConsume(std::string_view token) {
    if (!LookingAt(token)) return false;
    Advance(token.size());
    return true;
  }

  // Requires: the bytes have been examined, so they lie within the text.
  std::string_view Substring(size_t from, size_t to) const {
    return {text_.data() + from, to - from};
  }

  StopBitmap stops(StopKind kind) const { return stops_[kind]; }
  size_t Next(StopKind kind, size_t from) const { return stops_[kind].Next(from); }
  // NextNameStop and NextSpaceStop work at either IndexLevel.
  size_t NextNameStop(size_t from) const {
    if (level_ == IndexLevel::kAll) return Next(kNameStop, from);
    while (from < text_.size() && IsPlainNameByte(text_[from])) ++from;
    return from;
  }
  size_t NextSpaceStop(size_t from) const {
    if (level_ == IndexLevel::kAll) return Next(kSpaceStop, from);
    while (from < text_.size() && IsSpace(text_[from])) ++from;
    return from;
  }
  // Returns the position of the next CR or LF, or the end of the text.
  size_t LineEnd(size_t from);

  // Skips spaces and tabs, and returns the next byte.
  char SkipBlanks() {
    while (IsBlank(Peek())) Advance();
    return Peek();
  }
  // Skips all white space and comments, and returns the next byte. Requires: IndexLevel::kAll.
  char SkipSpace() {
    at_ = Next(kSpaceStop, at_);
    const char c = Peek();
    return c == '#' ? SkipComments() : c;
  }

  uint64_t OffsetOf(size_t at) const { return start_.offset + at; }
  // Returns the line and column of `at`. It is fastest when called with ascending positions.
  TextPosition Locate(size_t at);

  ErrorResult Fail(size_t at, std::string_view kind, std::string message,
                   std::string_view hint = {});
  ErrorResult FailNotUtf8(size_t at);
  // FailTooLong and FailTooDeep record fatal errors.
  ErrorResult FailTooLong(size_t term_start);
  ErrorResult FailTooDeep();
  StatementError& error() { return error_; }

  // These functions describe the token or character at `at` for an error message.
  std::string DescribeToken(size_t at);
  std::string DescribeCharacter(size_t at);

  // Gives direct access to fast paths, which must check for the end of the text themselves.
  std::string_view text() const { return text_; }

 private:
  char SkipComments();

  std::string_view text_;
  size_t at_ = 0;
  size_t statement_start_ = 0;
  IndexLevel level_ = IndexLevel::kAll;
  bool last_ = false;
  bool saw_end_ = false;
  std::array<StopBitmap, kStopKinds> stops_;
  StructuralIndex index_;
  TextPosition start_;
  TextPosition located_;
  StatementError error_;
};

}  // namespace ingot::turtle
