#include "tools/query/syntax/lexer.h"

#include <algorithm>

#include "base/error.h"
#include "base/units.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/utf8.h"
#include "format/syntax/common/diagnostic.h"
#include "format/syntax/common/quote.h"
#include "tools/query/common/query_limits.h"

namespace ingot::sparql {
namespace {

// Longer symbols come first, so that the first match is the longest.
constexpr std::string_view kSymbols[] = {"<<(", ")>>", "<<", ">>", "{|", "|}", "^^", "&&", "||",
                                         "!=",  "<=",  ">=", "{",  "}",  "(",  ")",  "[",  "]",
                                         ".",   ",",   ";",  "*",  "+",  "-",  "/",  "!",  "=",
                                         "<",   ">",   "^",  "|",  "?",  "~"};
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

}  // namespace

Lexer::Lexer(std::string_view text, std::string_view name) : text_(text), name_(name) {
  if (text_.starts_with(kByteOrderMark)) text_.remove_prefix(kByteOrderMark.size());
  if (text_.size() > kMaxQueryBytes) {
    Fail(0, "the query exceeds the size limit of " + FormatSize(kMaxQueryBytes));
  }
  if (const size_t valid = ValidUtf8Prefix(text_); valid < text_.size()) {
    Fail(valid, "invalid UTF-8");
  }
}

std::string Lexer::Locate(size_t offset, std::string_view severity, std::string message,
                          std::string hint) const {
  return FormatDiagnostic(DiagnosticAt(text_, offset, std::move(message), std::move(hint)), name_,
                          severity);
}

void Lexer::Fail(size_t offset, std::string message, std::string hint) const {
  throw LocatedError(Locate(offset, "error", std::move(message), std::move(hint)));
}

Token Lexer::Next() {
  const size_t last_end = at_;
  SkipSpace();
  if (at_ == text_.size()) return {.offset = last_end};
  Token token{.offset = at_};
  token.kind = Read(token.value);
  token.lexeme = text_.substr(token.offset, at_ - token.offset);
  return token;
}

void Lexer::SkipSpace() {
  for (char c; (c = At(at_)) == ' ' || c == '\t' || c == '\r' || c == '\n' || c == '#';) {
    at_ = c == '#' ? std::min(text_.find_first_of("\r\n", at_), text_.size()) : at_ + 1;
  }
}

TokenKind Lexer::Read(std::string& value) {
  const size_t start = at_;
  const char c = text_[at_];
  const std::string_view rest = text_.substr(at_);
  if (c == '<' && ReadIri(value)) return TokenKind::kIri;
  if (c == '"' || c == '\'') {
    ReadString(value);
    return TokenKind::kString;
  }
  if ((c == '?' || c == '$') && IsLabelStart(DecodeUtf8(rest.substr(1)).code)) {
    ++at_;
    for (Utf8Character next; IsNameCharacter((next = DecodeUtf8(text_.substr(at_))).code);) {
      if (next.code == '-') break;
      at_ += next.size;
    }
    value = rest.substr(1, at_ - start - 1);
    return TokenKind::kVariable;
  }
  if (c == '@') {
    for (++at_; IsAsciiAlphanumeric(At(at_)) || At(at_) == '-';) value += text_[at_++];
    return TokenKind::kLanguage;
  }
  if (rest.starts_with("_:")) {
    if (!IsLabelStart(DecodeUtf8(rest.substr(2)).code)) Fail(at_, "missing blank node label");
    at_ = NameEnd(at_ + 2);
    value = rest.substr(2, at_ - start - 2);
    return TokenKind::kBlankNode;
  }
  const size_t digits = at_ + (c == '+' || c == '-' ? 1 : 0);
  if (IsAsciiDigit(At(digits + (At(digits) == '.' ? 1 : 0)))) {
    at_ = digits;
    return ReadNumber();
  }
  if (c == ':' || IsNameBase(DecodeUtf8(rest).code)) return ReadName(value);
  for (const std::string_view symbol : kSymbols) {
    if (!rest.starts_with(symbol)) continue;
    at_ += symbol.size();
    return TokenKind::kSymbol;
  }
  Fail(at_, "unexpected character " + Quoted(rest.substr(0, DecodeUtf8(rest).size)));
}

bool Lexer::ReadIri(std::string& value) {
  size_t end = at_ + 1;
  while (!IsForbiddenInIri(At(end)) || (At(end) == '\\' && AsciiLower(At(end + 1)) == 'u')) ++end;
  if (At(end) != '>') return false;
  const size_t start = at_++;
  while (at_ < end) {
    if (text_[at_] == '\\') {
      ReadCodePoint(value);
    } else {
      value += text_[at_++];
    }
  }
  ++at_;
  if (FindForbiddenInIri(value) != std::string_view::npos) {
    Fail(start, "this IRI contains an escape for a character that is not allowed in IRIs");
  }
  return true;
}

void Lexer::ReadString(std::string& value) {
  const size_t start = at_;
  const std::string triple_quote(3, text_[at_]);
  const std::string_view quote =
      text_.substr(at_, text_.substr(at_).starts_with(triple_quote) ? 3 : 1);
  for (at_ += quote.size(); !text_.substr(at_).starts_with(quote);) {
    const char c = At(at_);
    if (at_ == text_.size() || (quote.size() == 1 && (c == '\n' || c == '\r'))) {
      Fail(start, "unterminated string");
    }
    if (c != '\\') {
      value += text_[at_++];
    } else if (AsciiLower(At(at_ + 1)) == 'u') {
      ReadCodePoint(value);
    } else {
      const size_t index = std::string_view("tbnrf\"'\\").find(At(at_ + 1));
      if (index == std::string_view::npos) {
        Fail(at_, "unknown escape in a string", "Write \\\\ for a backslash.");
      }
      value += "\t\b\n\r\f\"'\\"[index];
      at_ += 2;
    }
  }
  at_ += quote.size();
}

void Lexer::ReadCodePoint(std::string& value) {
  const size_t end = at_ + (At(at_ + 1) == 'u' ? 6 : 10);
  char32_t code = 0;
  for (size_t i = at_ + 2; i < end; ++i) {
    if (HexDigitValue(At(i)) < 0) Fail(at_, "too few hexadecimal digits in this escape");
    code = code * 16 + HexDigitValue(At(i));
  }
  if (code > kMaxCodePoint || IsSurrogate(code)) Fail(at_, "this escape is not a valid character");
  AppendUtf8(value, code);
  at_ = end;
}

size_t Lexer::DigitsEnd(size_t from) const {
  while (IsAsciiDigit(At(from))) ++from;
  return from;
}

size_t Lexer::ExponentEnd(size_t from) const {
  if (AsciiLower(At(from)) != 'e') return from;
  const size_t digits = from + (At(from + 1) == '+' || At(from + 1) == '-' ? 2 : 1);
  return IsAsciiDigit(At(digits)) ? DigitsEnd(digits) : from;
}

TokenKind Lexer::ReadNumber() {
  at_ = DigitsEnd(at_);
  const bool fraction =
      At(at_) == '.' && (IsAsciiDigit(At(at_ + 1)) || ExponentEnd(at_ + 1) > at_ + 1);
  if (fraction) at_ = DigitsEnd(at_ + 1);
  if (const size_t end = ExponentEnd(at_); end > at_) {
    at_ = end;
    return TokenKind::kDouble;
  }
  return fraction ? TokenKind::kDecimal : TokenKind::kInteger;
}

size_t Lexer::NameEnd(size_t from) const {
  size_t end = from;
  for (Utf8Character next;
       IsNameCharacter((next = DecodeUtf8(text_.substr(from))).code) || next.code == '.';) {
    from += next.size;
    if (next.code != '.') end = from;
  }
  return end;
}

TokenKind Lexer::ReadName(std::string& value) {
  const size_t end = NameEnd(at_);
  if (At(end) == ':') {
    at_ = end + 1;
    ReadLocalName(value);
    return TokenKind::kPrefixedName;
  }
  const size_t start = at_;
  // A keyword ends at a dot or a hyphen, as in "true.FILTER".
  while (at_ < end && text_[at_] != '.' && text_[at_] != '-') ++at_;
  value = text_.substr(start, at_ - start);
  return TokenKind::kWord;
}

void Lexer::ReadLocalName(std::string& value) {
  size_t dots = 0;  // Counts trailing dots, which are not part of the name.
  while (true) {
    const auto [code, size] = DecodeUtf8(text_.substr(at_));
    size_t consumed = size;
    if (code == '\\') {
      if (std::string_view("_~.-!$&'()*+,;=/?#@%").find(At(++at_)) == std::string_view::npos) {
        Fail(at_ - 1, "unknown escape in a prefixed name");
      }
    } else if (code == '%') {
      if (HexDigitValue(At(at_ + 1)) < 0 || HexDigitValue(At(at_ + 2)) < 0) {
        Fail(at_, "\"%\" in a prefixed name needs two hexadecimal digits");
      }
      consumed = 3;
    } else if (code != ':' &&
               !(value.empty() ? IsLabelStart(code) : IsNameCharacter(code) || code == '.')) {
      break;
    }
    value += text_.substr(at_, consumed);
    at_ += consumed;
    dots = code == '.' ? dots + 1 : 0;
  }
  at_ -= dots;
  value.resize(value.size() - dots);
}

}  // namespace ingot::sparql
