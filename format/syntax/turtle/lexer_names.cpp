// Prefixed names, keywords and blank nodes.

#include <fmt/core.h>

#include <charconv>

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {
namespace {

// These look like the end of a name, so they are not taken as a part of one.
bool IsUnicodeSpace(char32_t code) {
  return code <= 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x2028 || code == 0x2029 ||
         code == 0x202F || code == 0x205F || code == 0x3000;
}

}  // namespace

// After the name characters and dots at `from`, less any dots at their end.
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

std::string_view Lexer::UnusualWord() {
  const size_t end = PrefixEnd();
  return At(end) == ':' ? "" : Slice(at(), end);
}

std::string_view Lexer::PrefixName() {
  const size_t start = at();
  const size_t end = PrefixEnd();
  if (At(end) != ':') return Unexpected("a prefix with a colon");
  MoveTo(end + 1);
  return Slice(start, end + 1);
}

std::string_view Lexer::BlankNode() {
  const size_t start = at();
  Advance(2);
  if (!IsAsciiAlphanumeric(Peek()) && !IsLabelStart(CharacterAt(at()).code)) {
    return Unexpected("a blank node's label");
  }
  MoveTo(NameEnd(at()));
  const std::string_view label = Slice(start + 2, at());
  const std::string_view term = Join(options_->blank_names.LabelPrefix(label), label);
  return term.size() > kMaxTermBytes ? FailTooLong(start) : term;
}

std::string_view Lexer::Anonymous(size_t at, char kind) {
  std::array<char, 24> text;
  char* end = std::to_chars(text.data(), &text.back(), OffsetOf(at)).ptr;
  if (kind != '\0') *end++ = kind;
  return Join(options_->blank_names.AnonymousPrefix(), std::string_view(text.data(), end));
}

std::string_view Lexer::PrefixedName(size_t local) {
  const size_t start = at();
  const std::string_view prefix = Slice(start, local);
  std::string_view space = scope_.FindNamespace(prefix);
  if (space.empty()) {
    // N3 declares the empty prefix by itself.
    const bool has_default = prefix == ":" && scope_.Base() != nullptr;
    if (!has_default || (syntax() != Syntax::kN3 && !Mend(Mending::kEmptyPrefix, start))) {
      return Fail(start, "undeclared prefix",
                  fmt::format("the prefix '{}' is not declared", Shortened(prefix)),
                  has_default ? MendingHint(Mending::kEmptyPrefix) : "Declare it with @prefix.");
    }
    space = Join("<", scope_.Base()->Resolve("").first, "#");
  }
  MoveTo(local);
  return LocalName(start) ? Checked(Join(space, name_, ">"), start) : std::string_view();
}

// Reads it into `name_`, without the backslashes.
bool Lexer::LocalName(size_t start) {
  name_.clear();
  // '-' and the other characters that can't come first make it no part of the name.
  if (const char32_t first = IsAsciiAlphanumeric(Peek()) ? 'a' : CharacterAt(at()).code;
      first == '.' || (IsNameCharacter(first) && !IsLabelStart(first))) {
    return true;
  }
  while (true) {
    const size_t end = NameEnd(at());
    name_ += Slice(at(), end);
    MoveTo(end);
    // Dots belong to the name only if something else follows that does.
    size_t next = end;
    while (At(next) == '.') ++next;
    const char c = At(next);
    if (IsSpace(c)) return true;
    size_t size = 1;
    if (c == '\\') {
      if (!IsOneOf(At(next + 1), "_~.-!$&'()*+,;=/?#@%")) {
        return Fail(next, "bad name",
                    fmt::format("a name can't escape {}", DescribeCharacter(next + 1)));
      }
    } else if (c == '%' && HexDigitValue(At(next + 1)) >= 0 && HexDigitValue(At(next + 2)) >= 0) {
      size = 3;
    } else if (c != ':') {
      if (!IsMendableInName(next)) return true;
      if (!Mend(Mending::kNameCharacter, start)) {
        return Fail(next, "bad name",
                    fmt::format("a prefixed name can't hold {}", DescribeCharacter(next)),
                    MendingHint(Mending::kNameCharacter));
      }
      size = CharacterAt(next).size;
    }
    name_ += Slice(end, next);
    if (c == '\\') ++next;
    name_ += Slice(next, next + size);
    MoveTo(next + size);
  }
}

// Whether an IRI may hold the character, and it can't follow a name in any valid text.
bool Lexer::IsMendableInName(size_t at) {
  const char32_t code = CharacterAt(at).code;
  if (code >= 0x80) return !IsUnicodeSpace(code);
  return IsOneOf(static_cast<char>(code), syntax() == Syntax::kN3 ? "/%&*$" : "/%&*$=?!");
}

}  // namespace ingot::turtle
