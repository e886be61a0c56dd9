// Reads prefixed names, keywords and blank nodes.

#include <fmt/core.h>

#include <charconv>

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {
namespace {

// These characters look like the end of a name, so --lenient never makes them part of one.
bool IsUnicodeSpace(char32_t code) {
  return code <= 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x2028 || code == 0x2029 ||
         code == 0x202F || code == 0x205F || code == 0x3000;
}

}  // namespace

// Returns the end of the name characters and dots at `from`, excluding trailing dots.
size_t Lexer::NameEnd(size_t from) {
  size_t end = from;
  for (size_t next = from;;) {
    const size_t stop = static_cast<uint8_t>(At(next)) < 0x80 ? NextNameStop(next) : next;
    if (stop > next) end = stop;
    const char c = At(stop);
    if (c == '.') {
      next = stop + 1;
      continue;
    }
    if (static_cast<uint8_t>(c) < 0x80) return end;
    const auto [code, size] = CharacterAt(stop);
    if (!IsNameCharacter(code)) return end;
    end = next = stop + size;
  }
}

size_t Lexer::PrefixEnd() {
  return IsAsciiLetter(Peek()) || IsNameBase(CharacterAt(at()).code) ? NameEnd(at()) : at();
}

std::string_view Lexer::PeekKeywordSlow() {
  const size_t end = PrefixEnd();
  return At(end) == ':' ? "" : Substring(at(), end);
}

std::string_view Lexer::ReadPrefixName() {
  const size_t start = at();
  const size_t end = PrefixEnd();
  if (At(end) != ':') return FailExpected("a prefix name ending in ':'");
  MoveTo(end + 1);
  return Substring(start, end + 1);
}

std::string_view Lexer::ReadBlankNodeLabel() {
  const size_t start = at();
  Advance(2);
  if (!IsAsciiAlphanumeric(Peek()) && !IsLabelStart(CharacterAt(at()).code)) {
    return FailExpected("a blank node label");
  }
  MoveTo(NameEnd(at()));
  const std::string_view label = Substring(start + 2, at());
  const std::string_view term = Join(options_->blank_names.LabelPrefix(label), label);
  return term.size() > kMaxTermBytes ? FailTooLong(start) : term;
}

std::string_view Lexer::MakeAnonymous(size_t at, char kind) {
  std::array<char, 24> text;
  char* end = std::to_chars(text.data(), &text.back(), OffsetOf(at)).ptr;
  if (kind != '\0') *end++ = kind;
  return Join(options_->blank_names.AnonymousPrefix(), std::string_view(text.data(), end));
}

std::string_view Lexer::ReadPrefixedName(size_t local) {
  const size_t start = at();
  const std::string_view prefix = Substring(start, local);
  std::string_view namespace_iri = scope_.FindNamespace(prefix);
  if (namespace_iri.empty()) {
    // N3 declares the empty prefix implicitly.
    const bool has_default = prefix == ":" && scope_.Base() != nullptr;
    if (!has_default || (syntax() != Syntax::kN3 && !TryFix(Fix::kEmptyPrefix, start))) {
      return Fail(start, "undeclared prefix",
                  fmt::format("the prefix '{}' is not declared", Shortened(prefix)),
                  has_default ? FixHint(Fix::kEmptyPrefix) : "Declare it with @prefix.");
    }
    namespace_iri = Join("<", scope_.Base()->Resolve("").first, "#");
  }
  MoveTo(local);
  return ReadLocalName(start) ? Validate(Join(namespace_iri, name_, ">"), start)
                              : std::string_view();
}

// Reads a local name (PN_LOCAL) into `name_`, and removes its backslashes.
bool Lexer::ReadLocalName(size_t start) {
  name_.clear();
  // The local name is empty if the first character, such as '-', cannot start one.
  if (const char32_t first = IsAsciiAlphanumeric(Peek()) ? 'a' : CharacterAt(at()).code;
      first == '.' || (IsNameCharacter(first) && !IsLabelStart(first))) {
    return true;
  }
  while (true) {
    const size_t end = NameEnd(at());
    name_ += Substring(at(), end);
    MoveTo(end);
    // Dots belong to the name only if another part of the name follows them.
    size_t next = end;
    while (At(next) == '.') ++next;
    const char c = At(next);
    if (IsSpace(c)) return true;
    size_t size = 1;
    if (c == '\\') {
      if (!IsOneOf(At(next + 1), "_~.-!$&'()*+,;=/?#@%")) {
        return Fail(
            next, "bad name",
            fmt::format("{} cannot be escaped in a prefixed name", DescribeCharacter(next + 1)));
      }
    } else if (c == '%' && HexDigitValue(At(next + 1)) >= 0 && HexDigitValue(At(next + 2)) >= 0) {
      size = 3;
    } else if (c != ':') {
      if (!IsFixableInName(next)) return true;
      if (!TryFix(Fix::kNameCharacter, start)) {
        return Fail(next, "bad name",
                    fmt::format("a prefixed name cannot contain {}", DescribeCharacter(next)),
                    FixHint(Fix::kNameCharacter));
      }
      size = CharacterAt(next).size;
    }
    name_ += Substring(end, next);
    if (c == '\\') ++next;
    name_ += Substring(next, next + size);
    MoveTo(next + size);
  }
}

// Returns whether the character is allowed in an IRI and cannot follow a name in valid text.
bool Lexer::IsFixableInName(size_t at) {
  const char32_t code = CharacterAt(at).code;
  if (code >= 0x80) return !IsUnicodeSpace(code);
  return IsOneOf(static_cast<char>(code), syntax() == Syntax::kN3 ? "/%&*$" : "/%&*$=?!");
}

}  // namespace ingot::turtle
