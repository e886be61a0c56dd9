#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "format/rdf/utf8.h"
#include "format/syntax/batch.h"
#include "format/syntax/turtle/marks.h"

namespace ingot::turtle {

constexpr bool IsLineEnd(char c) { return c == '\n' || c == '\r'; }
constexpr bool IsBlank(char c) { return c == ' ' || c == '\t'; }
constexpr bool IsSpace(char c) { return IsBlank(c) || IsLineEnd(c); }
constexpr bool IsOneOf(char c, std::string_view set) {
  return set.find(c) != std::string_view::npos;
}

// Why a statement could not be read.
struct Fault {
  size_t at = 0;
  Problem problem;  // Without `position` and `skipped`.
  // Where the next statement starts, if the grammar knows.
  std::optional<size_t> resume;
  bool loses_text = true;
};

// What a function returns once it has recorded a Fault: false, or no term.
struct Failure {
  operator bool() const { return false; }
  operator std::string_view() const { return {}; }
};

// A place in one stretch of text, which may be cut anywhere.
//
// No rule of the grammar knows about cuts. Whatever looks past the end sees NULs and leaves the
// cursor starved, and what was made of the statement is then thrown away, be it triples or a fault.
// So every byte that a decision rests on must be read through this class.
class Cursor {
 public:
  // `start` is the position of `text`, which the document ends with if `last`.
  // Requires: kTextPadding bytes after `text` are readable.
  void Start(std::string_view text, const Position& start, bool last, Marking marking);
  // Gives back the memory that a very long text took.
  void Shrink() { marks_.Shrink(); }

  size_t at() const { return at_; }
  void MoveTo(size_t at) { at_ = at; }
  void Advance(size_t bytes = 1) { at_ += bytes; }
  bool starved() const { return saw_end_ && !last_; }

  // Marks the start of a statement, or of its rest after a commit point.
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
    // The rest of it may be in the next piece.
    if (character.size == 0) IsEnd(at + kMaxCharacterBytes - 1);
    return character;
  }

  bool Sees(std::string_view token) {
    for (size_t i = 0; i < token.size(); ++i) {
      if (Peek(i) != token[i]) return false;
    }
    return true;
  }
  bool Take(std::string_view token) {
    if (!Sees(token)) return false;
    Advance(token.size());
    return true;
  }

  // Requires: the bytes were looked at.
  std::string_view Slice(size_t from, size_t to) const { return {text_.data() + from, to - from}; }

  Stops stops(Stop kind) const { return stops_[kind]; }
  size_t Next(Stop kind, size_t from) const { return stops_[kind].Next(from); }
  // These two work with either marking.
  size_t NextNameStop(size_t from) const {
    if (marking_ == Marking::kAll) return Next(kNameStop, from);
    while (from < text_.size() && IsPlainNameByte(text_[from])) ++from;
    return from;
  }
  size_t NextSpaceStop(size_t from) const {
    if (marking_ == Marking::kAll) return Next(kSpaceStop, from);
    while (from < text_.size() && IsSpace(text_[from])) ++from;
    return from;
  }
  // The next CR or LF, or the end of the text.
  size_t LineEnd(size_t from);

  // Passes spaces and tabs, and returns what follows.
  char SkipBlanks() {
    while (IsBlank(Peek())) Advance();
    return Peek();
  }
  // Passes line ends and comments too. Requires: Marking::kAll.
  char SkipSpace() {
    at_ = Next(kSpaceStop, at_);
    const char c = Peek();
    return c == '#' ? SkipComments() : c;
  }

  uint64_t OffsetOf(size_t at) const { return start_.offset + at; }
  // Quick when places are asked for in order.
  Position Locate(size_t at);

  Failure Fail(size_t at, std::string_view kind, std::string message, std::string_view hint = {});
  Failure FailNotUtf8(size_t at);
  // These two are fatal.
  Failure FailTooLong(size_t term_start);
  Failure FailTooDeep();
  Fault& fault() { return fault_; }

  // The token or character at `at`, for a message.
  std::string DescribeToken(size_t at);
  std::string DescribeCharacter(size_t at);

  // For fast paths that check for the end themselves.
  std::string_view text() const { return text_; }

 private:
  char SkipComments();

  std::string_view text_;
  size_t at_ = 0;
  size_t statement_start_ = 0;
  Marking marking_ = Marking::kAll;
  bool last_ = false;
  bool saw_end_ = false;
  std::array<Stops, kStopKinds> stops_;
  Marks marks_;
  Position start_;
  Position located_;
  Fault fault_;
};

}  // namespace ingot::turtle
