// The slow path for IRIs that are relative, escaped or malformed, and the validation of numeric
// escapes in IRIs and strings.

#include <fmt/core.h>

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

std::string_view Lexer::ReadIriRefSlow() {
  const size_t start = at();
  if (syntax() == Syntax::kN3 && LookingAt("<=") && IsSpace(Peek(2)))
    return FailExpected("a predicate");
  if (const size_t stop = Next(kIriStop, start + 1);
      At(stop) == '>' && stop - start < kMaxTermBytes) {
    MoveTo(stop + 1);
    return Resolve(Substring(start + 1, stop), start);
  }
  name_.clear();
  std::optional<size_t> close;  // Set at the first forbidden character.
  size_t next = start + 1;
  while (true) {
    const size_t stop = Next(kIriStop, next);
    if (name_.size() + (stop - next) > kMaxTermBytes) return FailTooLong(start);
    name_ += Substring(next, stop);
    next = stop;
    const char c = At(next);
    if (close ? next == *close : c == '>') break;
    if (!close && IsForbiddenInIri(c) && PeekNumericEscape(next).size == 0) {
      close = FindIriClose(next);
      if (!close) {
        // A space within the line probably ends the IRI. Parsing the rest will confirm that.
        const bool fixable = IsBlank(c) && !name_.empty();
        if (!fixable || !TryFix(Fix::kUnclosedIri, start)) {
          return Fail(next, "bad IRI", "this IRI has no closing '>'",
                      fixable ? FixHint(Fix::kUnclosedIri) : "");
        }
        MoveTo(next);
        return Resolve(name_, start);
      }
    }
    if (!ReadIriCharacter(start, next)) return {};
  }
  MoveTo(next + 1);
  return Resolve(name_, start);
}

// Finds the closing '>' of a malformed IRI. Balanced angle brackets, which some DOIs contain,
// belong to the IRI, but a '<' after a space starts the next term.
std::optional<size_t> Lexer::FindIriClose(size_t from) {
  constexpr size_t kMaxFixedIriBytes = 64 * kKiB;  // How far to search.
  size_t depth = 0;
  for (size_t next = from; next - from < kMaxFixedIriBytes; ++next) {
    const char c = At(next);
    if (IsEnd(next) || IsLineEnd(c)) break;
    if ((c == '<' || c == '"') && IsBlank(At(next - 1)) && (c == '<' || next == from + 1)) break;
    if (c == '<') ++depth;
    if (c == '>' && depth-- == 0) return next;
  }
  return std::nullopt;
}

// Appends the character or escape at `at` to `name_`, and advances `at` past it.
bool Lexer::ReadIriCharacter(size_t start, size_t& at) {
  Escape escape = PeekNumericEscape(at);
  const bool escaped = escape.size > 0;
  if (escaped) {
    if (!ValidateEscape(start, at, escape)) return false;
  } else {
    const auto [code, size] = CharacterAt(at);
    if (size == 0) return FailNotUtf8(at);
    escape = {code, size};
  }
  if (escape.code < 0x80 && IsForbiddenInIri(static_cast<char>(escape.code))) {
    // Encoding the first character would turn an absolute IRI into a relative one.
    const bool fixable = !name_.empty();
    if (!fixable || !TryFix(Fix::kIriCharacter, start)) {
      const std::string what =
          escaped ? fmt::format("the character {}", Substring(at, at + escape.size))
                  : DescribeCharacter(at);
      return Fail(at, "bad IRI", fmt::format("an IRI cannot contain {}", what),
                  fixable ? FixHint(Fix::kIriCharacter) : "");
    }
    AppendPercentEncoded(name_, static_cast<char>(escape.code));
  } else {
    AppendUtf8(name_, escape.code);
  }
  at += escape.size;
  return true;
}

std::string_view Lexer::Resolve(std::string_view reference, size_t start) {
  if (IsAbsoluteIri(reference)) return Validate(Join("<", reference, ">"), start);
  if (line_based_) {
    return Fail(start, "relative IRI",
                fmt::format("relative IRIs are not allowed in {}", SyntaxTitle(syntax())),
                syntax() == Syntax::kNTriples ? "To resolve it, use --format ttl and --base IRI."
                                              : "Write it in full, with its scheme.");
  }
  IriResolver* const base = scope_.Base();
  if (base == nullptr) {
    return Fail(start, "relative IRI", "cannot resolve this relative IRI without a base IRI",
                "Specify one with --base IRI.");
  }
  const auto [front, back] = base->Resolve(reference);
  return Validate(Join("<", front, back, ">"), start);
}

// Checks that the escape at `at` denotes a character. A fix may extend it to a surrogate pair.
bool Lexer::ValidateEscape(size_t start, size_t at, Escape& escape) {
  if (escape.code <= kMaxCodePoint && !IsSurrogate(escape.code)) return true;
  const std::string_view text = Substring(at, at + escape.size);
  if (escape.code > kMaxCodePoint) {
    return Fail(at, "bad escape",
                fmt::format("{} exceeds the maximum Unicode code point, U+10FFFF", text));
  }
  const Escape low = PeekNumericEscape(at + escape.size);
  const bool is_pair = escape.code < 0xDC00 && low.code >= 0xDC00 && IsSurrogate(low.code);
  if (!is_pair || !TryFix(Fix::kSurrogatePair, start)) {
    return Fail(at, "bad escape", fmt::format("{} is a UTF-16 surrogate, not a character", text),
                is_pair ? FixHint(Fix::kSurrogatePair) : "");
  }
  escape = {0x10000 + ((escape.code - 0xD800) << 10) + (low.code - 0xDC00), escape.size + low.size};
  return true;
}

}  // namespace ingot::turtle
