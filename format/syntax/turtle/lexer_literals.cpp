// Strings with their languages and datatypes, and numbers.

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {
namespace {

// How far a string with a line break in it is searched for its end.
constexpr size_t kMaxMendedStringBytes = 64 * kKiB;

// Whether one of a string's first lines ends as statements do, a sign that it was not closed.
bool SeemsToHoldStatements(std::string_view content) {
  content = content.substr(0, kMaxMendedStringBytes);
  return content.find(" .\n") != std::string_view::npos ||
         content.find(" .\r") != std::string_view::npos;
}

bool Adjoin(std::string_view first, const char* second) {
  return first.data() + first.size() == second;
}

}  // namespace

std::string_view Lexer::Literal() {
  const size_t start = at();
  std::string_view quoted = String();
  if (quoted.empty()) return {};
  char c = Peek();
  if (c != '@' && c != '^') c = SkipSeparator();
  if (c == '@') return WithLanguage(quoted, start);
  if (c == '^' && Peek(1) == '^') return WithDatatype(quoted, start);
  return Checked(quoted.data() == string_.data() ? Join(quoted) : quoted, start);
}

std::string_view Lexer::WithLanguage(std::string_view quoted, size_t start) {
  const size_t sign = at();
  const size_t stop = NextNameStop(sign + 1);
  if (IsEnd(stop) || !known_tags_.Has(Slice(sign + 1, stop))) [[unlikely]]
    return WithUnusualLanguage(quoted, start, stop);
  MoveTo(stop);
  const std::string_view suffix = Slice(sign, stop);
  if (!Adjoin(quoted, suffix.data())) return Checked(Join(quoted, suffix), start);
  return Checked({quoted.data(), quoted.size() + suffix.size()}, start);
}

std::string_view Lexer::WithUnusualLanguage(std::string_view quoted, size_t start, size_t stop) {
  const size_t sign = at();
  if (At(stop) == ':' && At(stop - 1) == '_') --stop;  // A blank node follows without a space.
  const std::string_view written = Slice(sign + 1, stop);
  const size_t dashes = std::min(written.find("--"), written.size());
  const std::string_view direction = written.substr(dashes);
  name_ = written.substr(0, dashes);
  for (char& c : name_) c = c == '_' ? '-' : AsciiLower(c);
  if (!IsLanguageTag(name_)) {
    return Fail(sign, "bad language tag",
                fmt::format("{} is no language tag", DescribeToken(sign)));
  }
  if (!direction.empty() && direction != "--ltr" && direction != "--rtl") {
    return Fail(sign + 1 + dashes, "bad language tag", "a direction must be --ltr or --rtl");
  }
  if (const size_t underscore = written.find('_');
      underscore != std::string_view::npos && !Mend(Mending::kLanguageTag, start)) {
    return Fail(sign + 1 + underscore, "bad language tag", "a language tag can't hold '_'",
                MendingHint(Mending::kLanguageTag));
  }
  name_ += direction;
  if (name_ == written) known_tags_.Add(written);
  MoveTo(stop);
  if (name_ == written && Adjoin(quoted, written.data() - 1)) {
    return Checked({quoted.data(), quoted.size() + 1 + written.size()}, start);
  }
  return Checked(Join(quoted, "@", name_), start);
}

std::string_view Lexer::WithDatatype(std::string_view quoted, size_t start) {
  const char* const carets = text().data() + at();
  Advance(2);
  if (Peek() != '<') SkipSeparator();
  const size_t datatype_start = at();
  const std::string_view datatype = Term(Role::kDatatype);
  if (datatype.empty()) return {};
  if (AreEqual(datatype, xsd::kString)) {
    return Checked(quoted.data() == string_.data() ? Join(quoted) : quoted, start);
  }
  if (MayNeedLanguage(datatype) && NeedsLanguage(datatype)) {
    return Fail(datatype_start, "bad literal", "a literal of this datatype needs a language tag",
                "Write \"text\"@en, without the datatype.");
  }
  if (Adjoin(quoted, carets) && datatype.data() == carets + 2) {
    return Checked({quoted.data(), quoted.size() + 2 + datatype.size()}, start);
  }
  return Checked(Join(quoted, "^^", datatype), start);
}

// Copies to `string_` only from the first place on where the canonical form differs.
std::string_view Lexer::UnusualString() {
  const size_t start = at();
  const char quote = Peek();
  const bool is_long = !line_based_ && Peek(1) == quote && Peek(2) == quote;
  const size_t content = start + (is_long ? 3 : 1);
  string_ = '"';
  size_t copied = content;
  size_t next = content;
  while (true) {
    next = NextInString(quote, next);
    if (string_.size() + (next - copied) > kMaxTermBytes) {
      FailTooLong(start);
      if (is_long && SeemsToHoldStatements(Slice(content, next))) fault().problem.fatal = false;
      return {};
    }
    if (string_.size() > max_statement_bytes_) ThrowTooLarge(string_.size());
    const char c = At(next);
    if (c == quote && (!is_long || (At(next + 1) == quote && At(next + 2) == quote))) break;
    if (c == '\\' && IsCanonicalEscape(At(next + 1))) {
      next += 2;
      continue;
    }
    if (next > copied) string_ += Slice(copied, next);
    if (!(c == '\\' ? StringEscape(start, next) : StringCharacter(start, next, is_long))) return {};
    copied = next;
  }
  MoveTo(next + (is_long ? 3 : 1));
  if (is_long) long_string_ = Slice(start, at());
  if (copied == content && quote == '"') return Slice(content - 1, next + 1);
  string_ += Slice(copied, next);
  return string_ += '"';
}

// A long string that lacks its closing quotes runs up to the opening quotes of the next one, and
// the fault shows only in the text after those.
bool Lexer::FailsAfterUnclosedString() {
  if (long_string_.empty()) return false;
  const size_t start = long_string_.data() - text().data();
  const size_t end = start + long_string_.size();
  if (NextSpaceStop(end) != at() || IsEnd(at()) || !IsSpace(At(end - 4)) ||
      !SeemsToHoldStatements(long_string_)) {
    return false;
  }
  Fail(start, kUnclosedString, "this string seems to lack its closing quotes",
       "It runs over several statements, and what follows it is no valid syntax.");
  return true;
}

size_t Lexer::NextInString(char quote, size_t at) {
  if (quote == '"') return Next(kStringStop, at);
  // An apostrophe is no stop. Looking for either only as far as the other keeps this linear.
  for (;; at += Stops::kNearBytes) {
    const size_t size = stops(kStringStop).NearDistance(at);
    const size_t found = Slice(at, at + size).find(quote);
    if (found != std::string_view::npos) return at + found;
    if (size < Stops::kNearBytes) return at + size;
  }
}

// Each of these two appends what is at `at`, and moves `at` past it.
bool Lexer::StringCharacter(size_t start, size_t& at, bool is_long) {
  if (IsEnd(at)) return Fail(start, kUnclosedString, "this string is never closed");
  if (!is_long && IsLineEnd(At(at))) {
    const bool mended_before = mended_[static_cast<size_t>(Mending::kLineBreak)] > 0 &&
                               last_mended_term_[static_cast<size_t>(Mending::kLineBreak)] == start;
    const bool mendable = mended_before || ClosesOnLaterLine(start, at);
    if (!mendable || !Mend(Mending::kLineBreak, start)) {
      return Fail(at, kUnclosedString, "the line ends inside a string",
                  mendable ? MendingHint(Mending::kLineBreak) : "");
    }
  }
  const auto [code, size] = CharacterAt(at);
  if (size == 0) return FailNotUtf8(at);
  AppendEscaped(string_, code);
  at += size;
  return true;
}

bool Lexer::StringEscape(size_t start, size_t& at) {
  if (Escape escape = NumericEscape(at); escape.size > 0) {
    // Some dumps escape all that is not ASCII, so these come in runs.
    for (; escape.code >= 0x80 && escape.code < 0xD800; escape = NumericEscape(at)) {
      AppendUtf8(string_, escape.code);
      at += escape.size;
    }
    if (escape.size == 0 || string_.size() > kMaxTermBytes) return true;
    if (!CheckEscape(start, at, escape)) return false;
    AppendEscaped(string_, escape.code);
    at += escape.size;
    return true;
  }
  const char letter = At(at + 1);
  if (letter == '\'') {
    string_ += letter;
    at += 2;
    return true;
  }
  if (!Mend(Mending::kStrayBackslash, start)) {
    return Fail(at, "bad escape",
                letter == 'u' || letter == 'U'
                    ? fmt::format("\\{} needs {} hexadecimal digits", letter, letter == 'u' ? 4 : 8)
                    : fmt::format("a backslash before {} is no escape", DescribeCharacter(at + 1)),
                MendingHint(Mending::kStrayBackslash));
  }
  string_ += "\\\\";
  ++at;
  return true;
}

// Tells a string with a line break in it from one that lacks its closing quote. There, the line
// ends as statements do, or the next quote opens another string and so is followed by its text.
bool Lexer::ClosesOnLaterLine(size_t start, size_t line_end) {
  std::string_view line = Slice(start, line_end);
  while (IsBlank(line.back())) line.remove_suffix(1);
  if (line.ends_with(" .") || line.ends_with("\t.") || line.ends_with(" ;")) return false;
  size_t next = line_end;
  for (; At(next) != At(start); next += At(next) == '\\' ? 2 : 1) {
    if (IsEnd(next) || next - line_end > kMaxMendedStringBytes) return false;
  }
  ++next;
  if (At(next) == '@' || At(next) == '^') return true;
  while (IsBlank(At(next))) ++next;
  const char c = At(next);
  if (c == '<' || c == '_') return syntax() == Syntax::kNQuads && IsBlank(At(next - 1));
  const bool punctuation = c == '.' || c == ';' || c == ',' || c == ']' || c == ')' || c == '}';
  return punctuation && (IsSpace(At(next + 1)) || IsEnd(next + 1));
}

std::string_view Lexer::Number() {
  const size_t start = at();
  const auto after_sign = [&](size_t at) { return At(at) == '+' || At(at) == '-' ? at + 1 : at; };
  const auto after_digits = [&](size_t at) {
    while (IsAsciiDigit(At(at))) ++at;
    return at;
  };
  const auto after_exponent = [&](size_t at) {
    if (AsciiLower(At(at)) != 'e' || !IsAsciiDigit(At(after_sign(at + 1)))) return at;
    return after_digits(after_sign(at + 1));
  };
  const size_t digits = after_sign(start);
  size_t end = after_digits(digits);
  std::string_view datatype = xsd::kInteger;
  // Any other dot ends the statement.
  if (At(end) == '.' &&
      (IsAsciiDigit(At(end + 1)) || (end > digits && after_exponent(end + 1) > end + 1))) {
    end = after_digits(end + 1);
    datatype = xsd::kDecimal;
  }
  if (end == digits) return Unexpected("an object");
  MoveTo(after_exponent(end));
  if (at() > end) datatype = xsd::kDouble;
  return Checked(Join("\"", Slice(start, at()), "\"^^", datatype), start);
}

}  // namespace ingot::turtle
