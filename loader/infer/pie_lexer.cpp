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

// Schemes without "//". Any other word before a colon is taken for a prefix, so that one which is
// not declared is an error, and not a rule that never fires.
constexpr std::string_view kPlainSchemes[] = {"ark",  "data",   "did", "doi", "file", "geo",
                                              "info", "mailto", "tag", "tel", "urn",  "uuid"};
// No label of an input can become this (format/rdf/blank_nodes.h).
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
  if (at_ != skipped_to_) skipped_from_ = at_;
  while (at_ < text_.size()) {
    const std::string_view two = text_.substr(at_, 2);
    if (two == "//") {
      at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
    } else if (two == "/*") {
      const size_t end = text_.find("*/", at_ + 2);
      if (end == std::string_view::npos) Fail(at_, "this comment has no end");
      at_ = end + 2;
    } else if (two.find_first_of(" \t\r\n\f") == 0) {
      ++at_;
    } else {
      break;
    }
  }
  return skipped_to_ = at_;
}

bool PieLexer::OnSameLine() { return Offset() <= text_.find_first_of("\r\n", skipped_from_); }

bool PieLexer::Take(std::string_view mark) {
  if (!Sees(mark)) return false;
  at_ += mark.size();
  return true;
}

void PieLexer::Expect(std::string_view mark) {
  if (!Take(mark)) FailExpecting(fmt::format("\"{}\"", mark));
}

bool PieLexer::TakeWord(std::string_view word) {
  const size_t start = Offset();
  if (EqualsIgnoringCase(While(IsInWord), word)) return true;
  at_ = start;
  return false;
}

bool PieLexer::TakeLabel(std::string_view word) {
  const size_t start = Offset();
  if (TakeWord(word)) {
    const bool is_prefix = prefixes_.contains(text_.substr(start, word.size()));
    if (Take(":") && !(is_prefix && at_ < text_.size() && IsVisible(text_[at_]))) return true;
  }
  at_ = skipped_to_ = start;
  return false;
}

bool PieLexer::SeesLabel(std::string_view word) {
  const size_t start = Offset();
  const bool found = TakeLabel(word);
  at_ = skipped_to_ = start;
  return found;
}

bool PieLexer::TakeLine() {
  return Sees("--") && !While([](char c) { return c == '-'; }).empty();
}

std::string PieLexer::RuleName() {
  if (!OnSameLine() || AtEnd()) Fail(skipped_from_, "expected the name of the rule");
  const std::string_view word = While(IsVisible);
  const std::string_view name = word.substr(0, std::min(word.find("//"), word.find("/*")));
  at_ -= word.size() - name.size();
  return Printable(name);
}

void PieLexer::PrefixDeclaration() {
  Offset();
  const std::string prefix(While(IsInPrefix));
  if (prefix.empty() && !Sees(":")) FailExpecting("a prefix or \"}\"");
  Expect(":");
  const size_t start = Offset();
  const bool bracketed = Take("<");
  const std::string_view iri = While(IsInIri);
  if (!IsAbsoluteIri(iri) || !IsValidUtf8(iri)) {
    Fail(start, "expected an absolute IRI", "Write a prefix as in: ex : http://example.org/");
  }
  if (bracketed) Expect(">");
  prefixes_[prefix] = iri;
}

std::string PieLexer::Term() {
  const size_t start = Offset();
  if (Sees("\"")) return Literal();
  if (Take("_:")) {
    const std::string_view label = While(IsInPrefix);
    if (!IsBlankLabel(label)) Fail(start, "this is no label of a blank node");
    return fmt::format("{}{}", kRuleFileLabel, label);
  }
  While(IsInPrefix);
  const bool prefixed = text_.substr(at_).starts_with(':');
  at_ = start;
  if (prefixed || Sees("<")) return Iri(false);
  const std::string_view variable = While(IsInWord);
  if (variable.empty() || (variable[0] >= '0' && variable[0] <= '9')) {
    at_ = start;
    FailExpecting("a variable, an <IRI> or a \"literal\"",
                  Sees("?") ? "Variables are written without \"?\"." : "");
  }
  return std::string(variable);
}

std::string PieLexer::Context() {
  if (!Sees("<")) FailExpecting("the <IRI> of a context");
  return Iri(true);
}

std::string_view PieLexer::While(bool (*accepts)(char)) {
  const size_t start = at_;
  while (at_ < text_.size() && accepts(text_[at_])) ++at_;
  return text_.substr(start, at_ - start);
}

std::string PieLexer::Iri(bool any_scheme) {
  const size_t start = at_;
  const bool bracketed = text_.substr(at_).starts_with('<');
  at_ += bracketed ? 1 : 0;
  const std::string_view written = While(bracketed ? IsInIri : IsInBareName);
  if (bracketed && !text_.substr(at_++).starts_with('>')) {
    Fail(at_ - 1, "expected the \">\" that ends this IRI");
  }
  if (!IsValidUtf8(written)) Fail(start, "this IRI is not UTF-8");
  const size_t colon = written.find(':');
  if (colon == std::string_view::npos) Fail(start, "expected an absolute IRI or a prefixed name");
  const std::string_view prefix = written.substr(0, colon);
  const std::string_view rest = written.substr(colon + 1);
  const bool has_host = rest.starts_with("//");
  if (const auto found = prefixes_.find(prefix); found != prefixes_.end() && !has_host) {
    return fmt::format("<{}{}>", found->second, rest);
  }
  if (!IsAbsoluteIri(written) ||
      !(any_scheme || has_host || std::ranges::count(kPlainSchemes, prefix) > 0)) {
    Fail(start, fmt::format("the prefix \"{}\" is not declared", Shortened(prefix)),
         fmt::format("Add it under Prefices. If it is the scheme of an IRI, write: {0} : {0}:",
                     Shortened(prefix)));
  }
  return fmt::format("<{}>", written);
}

std::string PieLexer::Literal() {
  const size_t start = at_++;
  std::string value;
  for (;;) {
    const char c = at_ < text_.size() ? text_[at_++] : '\n';
    if (c == '"') break;
    if (c == '\n' || c == '\r') Fail(start, "this literal has no end");
    if (c == '\\') {
      AppendUtf8(value, Escape());
    } else {
      value += c;
    }
  }
  if (!IsValidUtf8(value)) Fail(start, "this literal is not UTF-8");
  std::string term;
  const size_t suffix = at_;
  if (text_.substr(at_).starts_with("^^")) {
    at_ += 2;
    const std::string datatype = Iri(false);
    if (NeedsLanguage(datatype)) Fail(suffix, "this datatype needs a language tag instead");
    AppendTypedLiteral(term, value, datatype);
  } else if (text_.substr(at_).starts_with('@')) {
    ++at_;
    const std::string_view tag = While([](char c) { return IsInWord(c) || c == '-'; });
    const size_t cut =
        tag.ends_with("--ltr") || tag.ends_with("--rtl") ? tag.size() - 5 : tag.size();
    if (!IsLanguageTag(tag.substr(0, cut))) Fail(suffix, "this is no language tag");
    AppendLanguageLiteral(term, value, tag.substr(0, cut),
                          tag.substr(std::min(cut + 2, tag.size())));
  } else {
    AppendLiteral(term, value);
  }
  return term;
}

char32_t PieLexer::Escape() {
  const size_t start = at_ - 1;
  const char kind = at_ < text_.size() ? text_[at_++] : ' ';
  if (const size_t found = std::string_view("tbnrf\"'\\").find(kind);
      found != std::string_view::npos) {
    return static_cast<char32_t>("\t\b\n\r\f\"'\\"[found]);
  }
  const size_t size = kind == 'u' ? 4 : 8;
  const std::string_view digits = text_.substr(at_, size);
  uint32_t code = 0;
  const char* const end =
      std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr;
  if ((kind | 0x20) != 'u' || static_cast<size_t>(end - digits.data()) != size ||
      code > kMaxCodePoint || IsSurrogate(code)) {
    Fail(start, "this escape stands for no character");
  }
  at_ += size;
  return code;
}

void PieLexer::Fail(size_t offset, std::string message, std::string hint) const {
  const Diagnostic problem = DiagnosticAt(text_, offset, std::move(message), std::move(hint));
  throw LocatedError(FormatDiagnostic(problem, name_, "error"));
}

void PieLexer::FailExpecting(std::string_view what, std::string hint) {
  const size_t start = Offset();
  const std::string found =
      AtEnd() ? "the end of the file" : fmt::format("\"{}\"", Shortened(While(IsVisible)));
  Fail(start, fmt::format("expected {}, but found {}", what, found), std::move(hint));
}

}  // namespace ingot::infer
