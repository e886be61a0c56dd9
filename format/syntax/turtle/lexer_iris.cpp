// IRIs that are relative, have escapes or are faulty, and the numeric escapes that strings share.

#include <fmt/core.h>

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {
namespace {

// How far a faulty IRI is searched for its end.
constexpr size_t kMaxMendedIriBytes = 64 * kKiB;

}  // namespace

std::string_view Lexer::UnusualIri() {
  const size_t start = at();
  if (syntax() == Syntax::kN3 && Sees("<=") && IsSpace(Peek(2))) return Unexpected("a predicate");
  if (const size_t stop = Next(kIriStop, start + 1);
      At(stop) == '>' && stop - start < kMaxTermBytes) {
    MoveTo(stop + 1);
    return Resolve(Slice(start + 1, stop), start);
  }
  name_.clear();
  std::optional<size_t> close;  // Known once a forbidden character has come up.
  size_t next = start + 1;
  while (true) {
    const size_t stop = Next(kIriStop, next);
    if (name_.size() + (stop - next) > kMaxTermBytes) return FailTooLong(start);
    name_ += Slice(next, stop);
    next = stop;
    const char c = At(next);
    if (close ? next == *close : c == '>') break;
    if (!close && IsForbiddenInIri(c) && NumericEscape(next).size == 0) {
      close = FindIriClose(next);
      if (!close) {
        // Mid-line, the rest of the statement bears out that the IRI ends here.
        const bool mendable = IsBlank(c) && !name_.empty();
        if (!mendable || !Mend(Mending::kUnclosedIri, start)) {
          return Fail(next, "bad IRI", "this IRI has no closing '>'",
                      mendable ? MendingHint(Mending::kUnclosedIri) : "");
        }
        MoveTo(next);
        return Resolve(name_, start);
      }
    }
    if (!IriCharacter(start, next)) return {};
  }
  MoveTo(next + 1);
  return Resolve(name_, start);
}

// Pairs of angle brackets, as some DOIs have them, belong to the IRI. One after a space starts
// the next term.
std::optional<size_t> Lexer::FindIriClose(size_t from) {
  size_t depth = 0;
  for (size_t next = from; next - from < kMaxMendedIriBytes; ++next) {
    const char c = At(next);
    if (IsEnd(next) || IsLineEnd(c)) break;
    if ((c == '<' || c == '"') && IsBlank(At(next - 1)) && (c == '<' || next == from + 1)) break;
    if (c == '<') ++depth;
    if (c == '>' && depth-- == 0) return next;
  }
  return std::nullopt;
}

// Appends the character or escape at `at`, and moves `at` past it.
bool Lexer::IriCharacter(size_t start, size_t& at) {
  Escape escape = NumericEscape(at);
  const bool escaped = escape.size > 0;
  if (escaped) {
    if (!CheckEscape(start, at, escape)) return false;
  } else {
    const auto [code, size] = CharacterAt(at);
    if (size == 0) return FailNotUtf8(at);
    escape = {code, size};
  }
  if (escape.code < 0x80 && IsForbiddenInIri(static_cast<char>(escape.code))) {
    // Encoding it at the very start would turn an absolute IRI into a relative one.
    const bool mendable = !name_.empty();
    if (!mendable || !Mend(Mending::kIriCharacter, start)) {
      const std::string what = escaped
                                   ? fmt::format("the character {}", Slice(at, at + escape.size))
                                   : DescribeCharacter(at);
      return Fail(at, "bad IRI", fmt::format("an IRI can't hold {}", what),
                  mendable ? MendingHint(Mending::kIriCharacter) : "");
    }
    AppendPercentEncoded(name_, static_cast<char>(escape.code));
  } else {
    AppendUtf8(name_, escape.code);
  }
  at += escape.size;
  return true;
}

std::string_view Lexer::Resolve(std::string_view reference, size_t start) {
  if (IsAbsoluteIri(reference)) return Checked(Join("<", reference, ">"), start);
  if (line_based_) {
    return Fail(start, "relative IRI",
                fmt::format("this IRI is relative, which {} does not allow", SyntaxTitle(syntax())),
                syntax() == Syntax::kNTriples ? "To resolve it, use --format ttl and --base IRI."
                                              : "Write it in full, with its scheme.");
  }
  IriResolver* const base = scope_.Base();
  if (base == nullptr) {
    return Fail(start, "relative IRI", "this IRI is relative, and there is no base to resolve it",
                "Give one with --base IRI.");
  }
  const auto [front, back] = base->Resolve(reference);
  return Checked(Join("<", front, back, ">"), start);
}

// Makes sure that `escape`, which is at `at`, is a character. It may grow to a surrogate pair.
bool Lexer::CheckEscape(size_t start, size_t at, Escape& escape) {
  if (escape.code <= kMaxCodePoint && !IsSurrogate(escape.code)) return true;
  const std::string_view text = Slice(at, at + escape.size);
  if (escape.code > kMaxCodePoint) {
    return Fail(at, "bad escape", fmt::format("{} is beyond the last Unicode character", text));
  }
  const Escape low = NumericEscape(at + escape.size);
  const bool is_pair = escape.code < 0xDC00 && low.code >= 0xDC00 && IsSurrogate(low.code);
  if (!is_pair || !Mend(Mending::kSurrogatePair, start)) {
    return Fail(at, "bad escape", fmt::format("{} is a UTF-16 surrogate, not a character", text),
                is_pair ? MendingHint(Mending::kSurrogatePair) : "");
  }
  escape = {0x10000 + ((escape.code - 0xD800) << 10) + (low.code - 0xDC00), escape.size + low.size};
  return true;
}

}  // namespace ingot::turtle
