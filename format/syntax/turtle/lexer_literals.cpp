// Reads strings, language tags, datatypes and numbers.

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {
namespace {

// How far to search for the end of a short string that contains a line break.
constexpr size_t kMaxFixedStringBytes = 64 * kKiB;

// Returns whether an early line of a string ends like a statement, which suggests a missing quote.
bool SeemsToContainStatements(std::string_view content) {
  content = content.substr(0, kMaxFixedStringBytes);
  return content.find(" .\n") != std::string_view::npos ||
         content.find(" .\r") != std::string_view::npos;
}

bool AreAdjacent(std::string_view first, const char* second) {
  return first.data() + first.size() == second;
}

}  // namespace

std::string_view Lexer::ReadRdfLiteral() {
  const size_t start = at();
  std::string_view quoted = ReadString();
  if (quoted.empty()) return {};
  char c = Peek();
  if (c != '@' && c != '^') c = SkipSeparator();
  if (c == '@') return ReadLangDir(quoted, start);
  if (c == '^' && Peek(1) == '^') return ReadDatatype(quoted, start);
  return Validate(quoted.data() == string_.data() ? Join(quoted) : quoted, start);
}

std::string_view Lexer::ReadLangDir(std::string_view quoted, size_t start) {
  const size_t sign = at();
  const size_t stop = NextNameStop(sign + 1);
  if (IsEnd(stop) || !tag_cache_.Has(Substring(sign + 1, stop))) [[unlikely]]
    return ReadLangDirSlow(quoted, start, stop);
  MoveTo(stop);
  const std::string_view suffix = Substring(sign, stop);
  if (!AreAdjacent(quoted, suffix.data())) return Validate(Join(quoted, suffix), start);
  return Validate({quoted.data(), quoted.size() + suffix.size()}, start);
}

std::string_view Lexer::ReadLangDirSlow(std::string_view quoted, size_t start, size_t stop) {
  const size_t sign = at();
  if (At(stop) == ':' && At(stop - 1) == '_') --stop;  // A blank node follows without a space.
  const std::string_view source = Substring(sign + 1, stop);
  const size_t dashes = std::min(source.find("--"), source.size());
  const std::string_view direction = source.substr(dashes);
  name_ = source.substr(0, dashes);
  for (char& c : name_) c = c == '_' ? '-' : AsciiLower(c);
  if (!IsLanguageTag(name_)) {
    return Fail(sign, "bad language tag",
                fmt::format("{} is not a valid language tag", DescribeToken(sign)));
  }
  if (!direction.empty() && direction != "--ltr" && direction != "--rtl") {
    return Fail(sign + 1 + dashes, "bad language tag", "a base direction must be --ltr or --rtl");
  }
  if (const size_t underscore = source.find('_');
      underscore != std::string_view::npos && !TryFix(Fix::kLanguageTag, start)) {
    return Fail(sign + 1 + underscore, "bad language tag", "a language tag cannot contain '_'",
                FixHint(Fix::kLanguageTag));
  }
  name_ += direction;
  if (name_ == source) tag_cache_.Add(source);
  MoveTo(stop);
  if (name_ == source && AreAdjacent(quoted, source.data() - 1)) {
    return Validate({quoted.data(), quoted.size() + 1 + source.size()}, start);
  }
  return Validate(Join(quoted, "@", name_), start);
}

std::string_view Lexer::ReadDatatype(std::string_view quoted, size_t start) {
  const char* const carets = text().data() + at();
  Advance(2);
  if (Peek() != '<') SkipSeparator();
  const size_t datatype_start = at();
  const std::string_view datatype = ReadTerm(Role::kDatatype);
  if (datatype.empty()) return {};
  if (AreEqual(datatype, xsd::kString)) {
    return Validate(quoted.data() == string_.data() ? Join(quoted) : quoted, start);
  }
  if (MayNeedLanguage(datatype) && NeedsLanguage(datatype)) {
    return Fail(datatype_start, "bad literal", "a literal of this datatype requires a language tag",
                "Write \"text\"@en, without the datatype.");
  }
  if (AreAdjacent(quoted, carets) && datatype.data() == carets + 2) {
    return Validate({quoted.data(), quoted.size() + 2 + datatype.size()}, start);
  }
  return Validate(Join(quoted, "^^", datatype), start);
}

// Copies the string to `string_` only if its canonical form differs from the source text.
std::string_view Lexer::ReadStringSlow() {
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
      if (is_long && SeemsToContainStatements(Substring(content, next)))
        error().diagnostic.fatal = false;
      return {};
    }
    if (string_.size() > max_statement_bytes_) ThrowTooLarge(string_.size());
    const char c = At(next);
    if (c == quote && (!is_long || (At(next + 1) == quote && At(next + 2) == quote))) break;
    if (c == '\\' && IsCanonicalEscape(At(next + 1))) {
      next += 2;
      continue;
    }
    if (next > copied) string_ += Substring(copied, next);
    if (!(c == '\\' ? ReadStringEscape(start, next) : ReadStringCharacter(start, next, is_long)))
      return {};
    copied = next;
  }
  MoveTo(next + (is_long ? 3 : 1));
  if (is_long) long_string_ = Substring(start, at());
  if (copied == content && quote == '"') return Substring(content - 1, next + 1);
  string_ += Substring(copied, next);
  return string_ += '"';
}

// Detects a long string without closing quotes, and records the error at its start. Such a string
// extends to the opening quotes of the next one, so parsing fails only after those.
bool Lexer::FailIfAfterUnclosedString() {
  if (long_string_.empty()) return false;
  const size_t start = long_string_.data() - text().data();
  const size_t end = start + long_string_.size();
  if (NextSpaceStop(end) != at() || IsEnd(at()) || !IsSpace(At(end - 4)) ||
      !SeemsToContainStatements(long_string_)) {
    return false;
  }
  Fail(start, kUnclosedString, "this string appears to be missing its closing quotes",
       "It spans several statements, and the text after it is not valid syntax.");
  return true;
}

size_t Lexer::NextInString(char quote, size_t at) {
  if (quote == '"') return Next(kStringStop, at);
  // The index has no stop for apostrophes. Searching only up to the next stop keeps this linear.
  for (;; at += StopBitmap::kNearBytes) {
    const size_t size = stops(kStringStop).NearDistance(at);
    const size_t found = Substring(at, at + size).find(quote);
    if (found != std::string_view::npos) return at + found;
    if (size < StopBitmap::kNearBytes) return at + size;
  }
}

// ReadStringCharacter and ReadStringEscape append to `string_` and advance `at`.
bool Lexer::ReadStringCharacter(size_t start, size_t& at, bool is_long) {
  if (IsEnd(at)) return Fail(start, kUnclosedString, "this string is never closed");
  if (!is_long && IsLineEnd(At(at))) {
    const bool fixed_before = fix_counts_[static_cast<size_t>(Fix::kLineBreak)] > 0 &&
                              last_fixed_term_[static_cast<size_t>(Fix::kLineBreak)] == start;
    const bool fixable = fixed_before || ClosesOnLaterLine(start, at);
    if (!fixable || !TryFix(Fix::kLineBreak, start)) {
      return Fail(at, kUnclosedString, "the line ends inside a string",
                  fixable ? FixHint(Fix::kLineBreak) : "");
    }
  }
  const auto [code, size] = CharacterAt(at);
  if (size == 0) return FailNotUtf8(at);
  AppendEscaped(string_, code);
  at += size;
  return true;
}

bool Lexer::ReadStringEscape(size_t start, size_t& at) {
  if (Escape escape = PeekNumericEscape(at); escape.size > 0) {
    // Some dumps escape every non-ASCII character, so escapes often come in long sequences.
    for (; escape.code >= 0x80 && escape.code < 0xD800; escape = PeekNumericEscape(at)) {
      AppendUtf8(string_, escape.code);
      at += escape.size;
    }
    if (escape.size == 0 || string_.size() > kMaxTermBytes) return true;
    if (!ValidateEscape(start, at, escape)) return false;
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
  if (!TryFix(Fix::kStrayBackslash, start)) {
    return Fail(
        at, "bad escape",
        letter == 'u' || letter == 'U'
            ? fmt::format("\\{} requires {} hexadecimal digits", letter, letter == 'u' ? 4 : 8)
            : fmt::format("a backslash followed by {} is not a valid escape",
                          DescribeCharacter(at + 1)),
        FixHint(Fix::kStrayBackslash));
  }
  string_ += "\\\\";
  ++at;
  return true;
}

// Distinguishes a string that contains a line break from one that lacks its closing quote. In the
// second case the line ends like a statement, or the next quote is followed by text because it
// opens another string.
bool Lexer::ClosesOnLaterLine(size_t start, size_t line_end) {
  std::string_view line = Substring(start, line_end);
  while (IsBlank(line.back())) line.remove_suffix(1);
  if (line.ends_with(" .") || line.ends_with("\t.") || line.ends_with(" ;")) return false;
  size_t next = line_end;
  for (; At(next) != At(start); next += At(next) == '\\' ? 2 : 1) {
    if (IsEnd(next) || next - line_end > kMaxFixedStringBytes) return false;
  }
  ++next;
  if (At(next) == '@' || At(next) == '^') return true;
  while (IsBlank(At(next))) ++next;
  const char c = At(next);
  if (c == '<' || c == '_') return syntax() == Syntax::kNQuads && IsBlank(At(next - 1));
  const bool punctuation = c == '.' || c == ';' || c == ',' || c == ']' || c == ')' || c == '}';
  return punctuation && (IsSpace(At(next + 1)) || IsEnd(next + 1));
}

std::string_view Lexer::ReadNumericLiteral() {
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
  if (end == digits) return FailExpected("an object");
  MoveTo(after_exponent(end));
  if (at() > end) datatype = xsd::kDouble;
  return Validate(Join("\"", Substring(start, at()), "\"^^", datatype), start);
}

}  // namespace ingot::turtle
