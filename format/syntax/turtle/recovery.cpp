// Error recovery for Turtle, TriG and N3.

#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {
namespace {

// At this distance from the error, any line end is accepted as the end of the statement.
constexpr size_t kMaxRecoveryBytes = 1 * kMiB;
// How far past an IRI's first forbidden character to search for its end.
constexpr size_t kMaxIriBytes = 4 * kKiB;

// Finds the end of the statement in which the error occurred, using only its punctuation. It scans
// from the statement's start, in order to know what is inside strings and brackets.
class StatementSkipper {
 public:
  // `open` has the subject and predicate in effect at the error, if any. If Run stops at a commit
  // point, `open` then says how the statement continues. Otherwise it is cleared.
  StatementSkipper(Lexer& in, OpenStatement<std::string_view>& open)
      : in_(in), open_(open), error_at_(in.error().at), at_(in.statement_start()) {}

  size_t Run() {
    in_.MoveTo(at_);
    ends_with_line_ = in_.Peek() != '@' && AtDirective(in_);
    while (!in_.IsEnd(at_) && !SkipToken()) {
    }
    if (!stays_open_) open_ = {};
    return std::min(at_, in_.text().size());
  }

 private:
  bool MayEnd() const { return at_ > error_at_ && blocks_ == 0; }

  // Consumes one token, and returns whether it ends the statement.
  bool SkipToken() {
    const char before = at_ > in_.statement_start() ? in_.At(at_ - 1) : ' ';
    const char c = in_.At(at_++);
    if (IsSpace(c) && !IsSpace(before)) ++words_;
    switch (c) {
      case '"':
      case '\'':
        return SkipString(c);
      case '<':
        SkipIri();
        return false;
      case '\\':
        ++at_;
        return false;
      case '#':
        // In a malformed name, '#' more likely starts a fragment identifier than a comment.
        if (at_ <= error_at_ + 1 || IsSpace(before)) at_ = in_.LineEnd(at_);
        return false;
      case '.':
        return MayEnd() && CanFollowDot(in_.At(at_));
      case '[':
      case '(':
        ++brackets_;
        return false;
      case ']':
      case ')':
        --brackets_;
        return false;
      case '{':
        OpenBrace();
        return false;
      case '}':
        return CloseBrace(before);
      case ',':
      case ';':
        return IsCommitPoint(c);
      case '\n':
      case '\r':
        return SkipLineEnd();
      default:
        return false;
    }
  }

  static bool CanFollowDot(char c) {
    return IsSpace(c) || c == '#' || c == '<' || c == '[' || c == '}' || c == '@';
  }

  // An unclosed string extends only to the end of its line.
  bool SkipString(char quote) {
    const bool is_long = in_.At(at_) == quote && in_.At(at_ + 1) == quote;
    if (is_long && at_ > error_at_ + 1 && CanFollowLiteral(at_ + 2)) {
      // As opening quotes, these would swap strings and syntax in the rest of the file.
      at_ += 2;
      return false;
    }
    const bool is_unclosed = at_ == error_at_ + 1 && in_.error().diagnostic.kind == kUnclosedString;
    for (size_t next = at_ + (is_long ? 2 : 0); !is_unclosed && !in_.IsEnd(next); ++next) {
      const char c = in_.At(next);
      // A line break in a short string before the error was accepted by --lenient.
      if ((!is_long && IsLineEnd(c) && next >= error_at_) || next - at_ > kMaxTermBytes) break;
      if (c == '\\' && !IsLineEnd(in_.At(next + 1))) ++next;
      if (c == quote && (!is_long || (in_.At(next + 1) == quote && in_.At(next + 2) == quote))) {
        at_ = next + (is_long ? 3 : 1);
        return false;
      }
    }
    const size_t start = at_;
    at_ = in_.LineEnd(at_);
    std::string_view line = in_.Substring(start, at_);
    while (!line.empty() && IsBlank(line.back())) line.remove_suffix(1);
    if (line.ends_with(" }") && at_ >= error_at_) {
      // Leave the brace unread. Otherwise the next graph would appear to be inside this one.
      at_ = start + line.size() - 1;
      return false;
    }
    return at_ >= error_at_ && blocks_ == 0 && line.ends_with('.');
  }

  bool CanFollowLiteral(size_t at) {
    if (in_.At(at) == '@' || in_.At(at) == '^') return true;
    if (IsBlank(in_.At(at))) ++at;
    return IsOneOf(in_.At(at), ".,;") && IsSpace(in_.At(at + 1));
  }

  void SkipIri() {
    if (in_.At(at_) == '<') {
      ++at_;
      return;
    }
    const size_t stop = in_.Next(kIriStop, at_);
    for (size_t next = stop; next - stop < kMaxIriBytes; ++next) {
      const char c = in_.At(next);
      if (c == '>') at_ = next + 1;
      if (c == '>' || c == '<' || IsLineEnd(c) || in_.IsEnd(next)) return;
    }
  }

  // The statements in a formula, or in a graph that could not be opened, must be skipped with it. A
  // stray brace, however, must not cause the following statements to be skipped.
  void OpenBrace() {
    const char next = in_.At(at_);
    if (next == '|') {
      ++brackets_;
    } else if (blocks_ > 0 || in_.syntax() == Syntax::kN3 || IsSpace(next) || words_ < 2 ||
               (words_ == 2 && (next == '<' || AsciiLower(in_.At(in_.statement_start())) == 'g'))) {
      ++blocks_;
    } else {
      ++stray_braces_;
    }
  }

  bool CloseBrace(char before) {
    if (before == '|') {
      --brackets_;
    } else if (blocks_ > 0) {
      --blocks_;
      return MayEnd() && in_.syntax() != Syntax::kN3 && !IsFollowedByPunctuation();
    } else if (stray_braces_ > 0) {
      --stray_braces_;
    } else if (MayEnd()) {
      if (in_.syntax() == Syntax::kTriG && in_.scope().InGraph(true)) {
        --at_;
        return true;
      }
      return at_ == in_.statement_start() + 1;
    }
    return false;
  }

  bool IsFollowedByPunctuation() {
    size_t next = at_;
    while (IsBlank(in_.At(next))) ++next;
    return in_.At(next) == '.' || in_.At(next) == ';' || in_.At(next) == ',';
  }

  bool IsCommitPoint(char c) {
    if (!MayEnd() || brackets_ != 0) return false;
    if (c == ';') open_.predicate = {};
    stays_open_ = at_ - in_.statement_start() >= kCommitBytes && !open_.subject.empty() &&
                  (c == ';' || !open_.predicate.empty());
    return stays_open_;
  }

  bool SkipLineEnd() {
    if (at_ <= error_at_) return false;
    const bool too_far = at_ - error_at_ > kMaxRecoveryBytes;
    if (too_far && blocks_ > 0) in_.error().diagnostic.fatal = true;
    return too_far || (ends_with_line_ && blocks_ == 0);
  }

  Lexer& in_;
  OpenStatement<std::string_view>& open_;
  const size_t error_at_;
  size_t at_;
  bool ends_with_line_ = false;  // PREFIX and BASE have no dot.
  bool stays_open_ = false;
  size_t words_ = 0;
  int64_t brackets_ = 0;
  size_t blocks_ = 0;
  size_t stray_braces_ = 0;
};

}  // namespace

void TurtleGrammar::Recover() {
  const Frame& top = outer_.empty() ? frame_ : outer_.front();
  const bool has_subject = top.construct == Construct::kTriples && top.slot == Slot::kObject;
  OpenStatement<std::string_view> open;
  if (has_subject) open = {top.subject, top.predicate, top.inverse};
  if (in_.error().resume) {
    open = {};
    in_.MoveTo(*in_.error().resume);
  } else {
    in_.MoveTo(StatementSkipper(in_, open).Run());
  }
  if (!in_.needs_more_input()) in_.scope().statement() = open;
}

}  // namespace ingot::turtle
