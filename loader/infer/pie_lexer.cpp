#include "loader/infer/pie_lexer.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/error.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/syntax/common/diagnostic.h"

namespace ingot::infer {
namespace {

// The accepted IRI schemes that have no "//". Any other word before a colon is treated as a prefix,
// so that an undeclared prefix gives an error instead of a rule that never fires.
constexpr std::string_view kSchemesWithoutHost[] = {"ark",  "data",   "did", "doi", "file", "geo",
                                                    "info", "mailto", "tag", "tel", "urn",  "uuid"};
// The prefix of a rule file's blank nodes. No input label maps to it (format/rdf/blank_nodes.h).
constexpr std::string_view kRuleFileLabel = "_:ingot-anon-x-";

bool IsVisible(char c) { return static_cast<uint8_t>(c) > ' '; }
bool IsInWord(char c) {
  return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' ||
         static_cast<uint8_t>(c) >= 0x80;
}
bool IsInPrefix(char c) { return IsInWord(c) || c == '-' || c == '.'; }
bool IsInIri(char c) { return !IsForbiddenInIri(c); }
bool IsInBareName(char c) { return IsInIri(c) && c != '[' && c != ']' && c != ','; }

}  // namespace

PieLexer::PieLexer(std::string_view text, std::string name) : text_(text), name_(std::move(name)) {
  if (text_.starts_with("\xEF\xBB\xBF")) text_.remove_prefix(3);
}

size_t PieLexer::Offset() {
  if (offset_ != skipped_to_) skipped_from_ = offset_;
  while (offset_ < text_.size()) {
    const std::string_view two = text_.substr(offset_, 2);
    if (two == "//") {
      offset_ = std::min(text_.find_first_of("\r\n", offset_), text_.size());
    } else if (two == "/*") {
      const size_t end = text_.find("*/", offset_ + 2);
      if (end == std::string_view::npos) Fail(offset_, "unterminated comment");
      offset_ = end + 2;
    } else if (two.find_first_of(" \t\r\n\f") == 0) {
      ++offset_;
    } else {
      break;
    }
  }
  return skipped_to_ = offset_;
}

bool PieLexer::OnSameLine() { return Offset() <= text_.find_first_of("\r\n", skipped_from_); }

bool PieLexer::TryConsume(std::string_view token) {
  if (!LookingAt(token)) return false;
  offset_ += token.size();
  return true;
}

void PieLexer::Expect(std::string_view token) {
  if (!TryConsume(token)) FailExpecting(fmt::format("\"{}\"", token));
}

bool PieLexer::TryConsumeWord(std::string_view word) {
  const size_t start = Offset();
  if (EqualsIgnoringCase(ConsumeWhile(IsInWord), word)) return true;
  offset_ = start;
  return false;
}

bool PieLexer::TryConsumeLabel(std::string_view word) {
  const size_t start = Offset();
  if (TryConsumeWord(word)) {
    const bool is_prefix = prefixes_.contains(text_.substr(start, word.size()));
    if (TryConsume(":") && !(is_prefix && offset_ < text_.size() && IsVisible(text_[offset_])))
      return true;
  }
  offset_ = skipped_to_ = start;
  return false;
}

bool PieLexer::LookingAtLabel(std::string_view word) {
  const size_t start = Offset();
  const bool found = TryConsumeLabel(word);
  offset_ = skipped_to_ = start;
  return found;
}

bool PieLexer::TryConsumeSeparator() {
  return LookingAt("--") && !ConsumeWhile([](char c) { return c == '-'; }).empty();
}

std::string PieLexer::RuleName() {
  if (!OnSameLine() || AtEnd()) Fail(skipped_from_, "expected the name of the rule");
  const std::string_view word = ConsumeWhile(IsVisible);
  const std::string_view name = word.substr(0, std::min(word.find("//"), word.find("/*")));
  offset_ -= word.size() - name.size();
  return Printable(name);
}

void PieLexer::PrefixDeclaration() {
  Offset();
  const std::string prefix(ConsumeWhile(IsInPrefix));
  if (prefix.empty() && !LookingAt(":")) FailExpecting("a prefix or \"}\"");
  Expect(":");
  const size_t start = Offset();
  const bool bracketed = TryConsume("<");
  const std::string_view iri = ConsumeWhile(IsInIri);
  if (!IsAbsoluteIri(iri) || !IsValidUtf8(iri)) {
    Fail(start, "expected an absolute IRI", "Write a prefix as in: ex : http://example.org/");
  }
  if (bracketed) Expect(">");
  prefixes_[prefix] = iri;
}

std::string PieLexer::Term() {
  const size_t start = Offset();
  if (LookingAt("\"")) return Literal();
  if (TryConsume("_:")) {
    const std::string_view label = ConsumeWhile(IsInPrefix);
    if (!IsBlankLabel(label)) Fail(start, "invalid blank node label");
    return fmt::format("{}{}", kRuleFileLabel, label);
  }
  ConsumeWhile(IsInPrefix);
  const bool prefixed = text_.substr(offset_).starts_with(':');
  offset_ = start;
  if (prefixed || LookingAt("<")) return Iri(false);
  const std::string_view variable = ConsumeWhile(IsInWord);
  if (variable.empty() || (variable[0] >= '0' && variable[0] <= '9')) {
    offset_ = start;
    FailExpecting("a variable, an <IRI> or a \"literal\"",
                  LookingAt("?") ? "Variables are written without \"?\"." : "");
  }
  return std::string(variable);
}

std::string PieLexer::Context() {
  if (!LookingAt("<")) FailExpecting("the <IRI> of a context");
  return Iri(true);
}

std::string_view PieLexer::ConsumeWhile(bool (*accepts)(char)) {
  const size_t start = offset_;
  while (offset_ < text_.size() && accepts(text_[offset_])) ++offset_;
  return text_.substr(start, offset_ - start);
}

std::string PieLexer::Iri(bool any_scheme) {
  const size_t start = offset_;
  const bool bracketed = text_.substr(offset_).starts_with('<');
  offset_ += bracketed ? 1 : 0;
  const std::string_view written = ConsumeWhile(bracketed ? IsInIri : IsInBareName);
  if (bracketed && !text_.substr(offset_++).starts_with('>')) {
    Fail(offset_ - 1, "expected the \">\" that ends this IRI");
  }
  if (!IsValidUtf8(written)) Fail(start, "this IRI is not valid UTF-8");
  const size_t colon = written.find(':');
  if (colon == std::string_view::npos) Fail(start, "expected an absolute IRI or a prefixed name");
  const std::string_view prefix = written.substr(0, colon);
  const std::string_view rest = written.substr(colon + 1);
  const bool has_host = rest.starts_with("//");
  if (const auto found = prefixes_.find(prefix); found != prefixes_.end() && !has_host) {
    return fmt::format("<{}{}>", found->second, rest);
  }
  if (!IsAbsoluteIri(written) ||
      !(any_scheme || has_host || std::ranges::count(kSchemesWithoutHost, prefix) > 0)) {
    Fail(start, fmt::format("the prefix \"{}\" is not declared", Shortened(prefix)),
         fmt::format("Add it under Prefices. If it is the scheme of an IRI, write: {0} : {0}:",
                     Shortened(prefix)));
  }
  return fmt::format("<{}>", written);
}

std::string PieLexer::Literal() {
  const size_t start = offset_++;
  std::string value;
  for (;;) {
    const char c = offset_ < text_.size() ? text_[offset_++] : '\n';
    if (c == '"') break;
    if (c == '\n' || c == '\r') Fail(start, "unterminated literal");
    if (c == '\\') {
      AppendUtf8(value, Escape());
    } else {
      value += c;
    }
  }
  if (!IsValidUtf8(value)) Fail(start, "this literal is not valid UTF-8");
  std::string term;
  const size_t suffix = offset_;
  if (text_.substr(offset_).starts_with("^^")) {
    offset_ += 2;
    const std::string datatype = Iri(false);
    if (NeedsLanguage(datatype)) Fail(suffix, "this datatype needs a language tag instead");
    AppendTypedLiteral(term, value, datatype);
  } else if (text_.substr(offset_).starts_with('@')) {
    ++offset_;
    const std::string_view tag = ConsumeWhile([](char c) { return IsInWord(c) || c == '-'; });
    const size_t tag_end =
        tag.ends_with("--ltr") || tag.ends_with("--rtl") ? tag.size() - 5 : tag.size();
    if (!IsLanguageTag(tag.substr(0, tag_end))) Fail(suffix, "invalid language tag");
    AppendLanguageLiteral(term, value, tag.substr(0, tag_end),
                          tag.substr(std::min(tag_end + 2, tag.size())));
  } else {
    AppendLiteral(term, value);
  }
  return term;
}

char32_t PieLexer::Escape() {
  const size_t start = offset_ - 1;
  const char kind = offset_ < text_.size() ? text_[offset_++] : ' ';
  if (const size_t found = std::string_view("tbnrf\"'\\").find(kind);
      found != std::string_view::npos) {
    return static_cast<char32_t>("\t\b\n\r\f\"'\\"[found]);
  }
  const size_t size = kind == 'u' ? 4 : 8;
  const std::string_view digits = text_.substr(offset_, size);
  uint32_t code = 0;
  const char* const end =
      std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr;
  if ((kind | 0x20) != 'u' || static_cast<size_t>(end - digits.data()) != size ||
      code > kMaxCodePoint || IsSurrogate(code)) {
    Fail(start, "invalid escape sequence");
  }
  offset_ += size;
  return code;
}

void PieLexer::Fail(size_t offset, std::string message, std::string hint) const {
  const Diagnostic diagnostic = DiagnosticAt(text_, offset, std::move(message), std::move(hint));
  throw LocatedError(FormatDiagnostic(diagnostic, name_, "error"));
}

void PieLexer::FailExpecting(std::string_view what, std::string hint) {
  const size_t start = Offset();
  const std::string found =
      AtEnd() ? "the end of the file" : fmt::format("\"{}\"", Shortened(ConsumeWhile(IsVisible)));
  Fail(start, fmt::format("expected {}, but found {}", what, found), std::move(hint));
}

}  // namespace ingot::infer
