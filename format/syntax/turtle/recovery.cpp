#include "format/syntax/turtle/recovery.h"

#include "format/syntax/turtle/directives.h"
#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {
namespace {

// This far past the fault, any line end will do as the end of the statement.
constexpr size_t kMaxSkippedBytes = 1 * kMiB;
// How far past its first forbidden character the end of an IRI is looked for.
constexpr size_t kMaxIriBytes = 4 * kKiB;

// Reads the statement again from its start, so that it knows what is inside a string or brackets.
class Skipper {
 public:
  Skipper(Lexer& in, OpenStatement<std::string_view>& open)
      : in_(in), open_(open), fault_(in.fault().at), at_(in.statement_start()) {}

  size_t Run() {
    in_.MoveTo(at_);
    ends_with_line_ = in_.Peek() != '@' && SeesDirective(in_);
    while (!in_.IsEnd(at_) && !TakeToken()) {
    }
    if (!stays_open_) open_ = {};
    return std::min(at_, in_.text().size());
  }

 private:
  bool MayEnd() const { return at_ > fault_ && blocks_ == 0; }

  // Whether the statement ends with it.
  bool TakeToken() {
    const char before = at_ > in_.statement_start() ? in_.At(at_ - 1) : ' ';
    const char c = in_.At(at_++);
    if (IsSpace(c) && !IsSpace(before)) ++words_;
    switch (c) {
      case '"':
      case '\'':
        return TakeString(c);
      case '<':
        TakeIri();
        return false;
      case '\\':
        ++at_;
        return false;
      case '#':
        // In a faulty name it is more likely a fragment than a comment.
        if (at_ <= fault_ + 1 || IsSpace(before)) at_ = in_.LineEnd(at_);
        return false;
      case '.':
        return MayEnd() && IsAfterDot(in_.At(at_));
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
        return TakeLineEnd();
      default:
        return false;
    }
  }

  static bool IsAfterDot(char c) {
    return IsSpace(c) || c == '#' || c == '<' || c == '[' || c == '}' || c == '@';
  }

  // A string that is not closed takes only the rest of its line.
  bool TakeString(char quote) {
    const bool is_long = in_.At(at_) == quote && in_.At(at_ + 1) == quote;
    if (is_long && at_ > fault_ + 1 && IsAfterLiteral(at_ + 2)) {
      at_ += 2;  // Taking these for opening quotes would turn the rest of the file inside out.
      return false;
    }
    const bool is_unclosed = at_ == fault_ + 1 && in_.fault().problem.kind == kUnclosedString;
    for (size_t next = at_ + (is_long ? 2 : 0); !is_unclosed && !in_.IsEnd(next); ++next) {
      const char c = in_.At(next);
      // A line break in a short string before the fault was mended.
      if ((!is_long && IsLineEnd(c) && next >= fault_) || next - at_ > kMaxTermBytes) break;
      if (c == '\\' && !IsLineEnd(in_.At(next + 1))) ++next;
      if (c == quote && (!is_long || (in_.At(next + 1) == quote && in_.At(next + 2) == quote))) {
        at_ = next + (is_long ? 3 : 1);
        return false;
      }
    }
    const size_t start = at_;
    at_ = in_.LineEnd(at_);
    std::string_view line = in_.Slice(start, at_);
    while (!line.empty() && IsBlank(line.back())) line.remove_suffix(1);
    if (line.ends_with(" }") && at_ >= fault_) {
      // Leaves the brace to be read, or the next graph would seem to be inside this one.
      at_ = start + line.size() - 1;
      return false;
    }
    return at_ >= fault_ && blocks_ == 0 && line.ends_with('.');
  }

  bool IsAfterLiteral(size_t at) {
    if (in_.At(at) == '@' || in_.At(at) == '^') return true;
    if (IsBlank(in_.At(at))) ++at;
    return IsOneOf(in_.At(at), ".,;") && IsSpace(in_.At(at + 1));
  }

  void TakeIri() {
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

  // The statements of a formula, or of a graph that could not be opened, must not be taken for the
  // document's own. But a stray brace must not swallow what follows.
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

  bool TakeLineEnd() {
    if (at_ <= fault_) return false;
    const bool too_far = at_ - fault_ > kMaxSkippedBytes;
    if (too_far && blocks_ > 0) in_.fault().problem.fatal = true;
    return too_far || (ends_with_line_ && blocks_ == 0);
  }

  Lexer& in_;
  OpenStatement<std::string_view>& open_;
  const size_t fault_;
  size_t at_;
  bool ends_with_line_ = false;  // PREFIX and BASE have no dot.
  bool stays_open_ = false;
  size_t words_ = 0;
  int64_t brackets_ = 0;
  size_t blocks_ = 0;
  size_t stray_braces_ = 0;
};

}  // namespace

void SkipStatement(Lexer& in, OpenStatement<std::string_view>& open) {
  in.MoveTo(Skipper(in, open).Run());
}

}  // namespace ingot::turtle
