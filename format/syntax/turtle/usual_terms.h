#pragma once

#include <array>
#include <string_view>

#include "base/arena.h"
#include "format/rdf/blank_nodes.h"
#include "format/rdf/characters.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/text_parser.h"
#include "format/syntax/turtle/cursor.h"
#include "format/syntax/turtle/quick_tests.h"
#include "format/syntax/turtle/scope.h"

namespace ingot::turtle {

// A copy of the parts together.
template <typename... Parts>
std::string_view Join(Arena& arena, const Parts&... parts) {
  const size_t size = (std::string_view(parts).size() + ...);
  char* out = arena.Reserve(size);
  ((out += std::string_view(parts).copy(out, std::string_view::npos)), ...);
  return arena.Commit(size);
}

// Canonical language tags that the lexer has met. Each function takes a view of the text.
class KnownTags {
 public:
  void Add(std::string_view tag) {
    if (tag.size() <= ShortText::kMaxBytes) tags_[Key(tag).Hash(kBits)] = Key(tag);
  }
  // Requires: `tag` holds no NUL.
  bool Has(std::string_view tag) const {
    return !tag.empty() && tag.size() <= ShortText::kMaxBytes &&
           tags_[Key(tag).Hash(kBits)] == Key(tag);
  }

 private:
  static constexpr int kBits = 10;
  static ShortText Key(std::string_view tag) { return ShortText::Of(tag.data(), tag.size()); }

  std::array<ShortText, size_t{1} << kBits> tags_{};
};

// A short cut past the Lexer for terms as nearly all dumps write them. It finds no faults, and is
// a value, so that a loop can keep it in registers.
//
// Each function takes the place where a term may start, and returns where it ends, or 0 if there is
// no usual term. The caller must check that this end is inside the text, and that what follows
// can't continue the term. Nothing here checks for the end of the text: from there on every byte is
// a stop, so reading gets only a few bytes into the padding.
class UsualTerms {
 public:
  UsualTerms(const Cursor& cursor, const Scope& scope, const KnownTags& tags,
             const BlankNodeLabeler& blank_names, Arena& arena)
      : text_(cursor.text().data()),
        size_(cursor.text().size()),
        iri_stops_(cursor.stops(kIriStop)),
        string_stops_(cursor.stops(kStringStop)),
        name_stops_(cursor.stops(kNameStop)),
        scope_(scope),
        tags_(tags),
        blank_names_(blank_names),
        arena_(arena) {}

  // Absolute, and without escapes.
  size_t Iri(size_t at, std::string_view& term) const {
    const size_t stop = iri_stops_.NextFar(at + 1);
    if (text_[at] != '<' || text_[stop] != '>' || !HasScheme(Slice(at + 1, stop))) return 0;
    term = Slice(at, stop + 1);
    return stop + 1;
  }

  size_t BlankNode(size_t at, std::string_view& term) const {
    if (text_[at] != '_' || text_[at + 1] != ':' || text_[at + 2] == '-') return 0;
    size_t end = at + 2;
    while (end < size_ && IsPlainNameByte(text_[end])) ++end;
    if (end == at + 2 || end - at > kMaxCopiedBytes) return 0;
    const std::string_view label = Slice(at + 2, end);
    term = Join(arena_, blank_names_.LabelPrefix(label), label);
    return end;
  }

  // With a prefix that was met before, and no escapes. `before` is text to put in front of it.
  // Not for N-Triples.
  size_t Name(size_t at, std::string_view& term, std::string_view before = {}) const {
    const size_t local = name_stops_.Next(at) + 1;
    if (local - at > ShortText::kMaxBytes) return 0;
    const std::string_view space = scope_.RecallNamespace(ShortText::Of(text_ + at, local - at));
    if (space.empty() || text_[local] == '-') return 0;
    size_t end = name_stops_.Next(local);
    while (ContinuesName(end, local)) end = name_stops_.Next(end + 1);
    const size_t size = before.size() + space.size() + (end - local) + 1;
    if (size > kMaxCopiedBytes) return 0;
    char* out = arena_.Reserve(size + Scope::kReadableBytes);
    if (!before.empty()) out = Copy<kShortCopyBytes>(out, before);
    out = Copy<Scope::kReadableBytes>(out, space);
    *Copy<kShortCopyBytes>(out, Slice(local, end)) = '>';
    term = arena_.Commit(size);
    return end;
  }

  // In double quotes, and canonical. Requires: a double quote is at `at`.
  template <bool kHasPrefixes>
  size_t Literal(size_t at, std::string_view& term) const {
    size_t end = string_stops_.NextFar(at + 1);
    while (text_[end] == '\\' && end < size_ && IsCanonicalEscape(text_[end + 1])) {
      end = string_stops_.Next(end + 2);
    }
    if (text_[end++] != '"') return 0;
    if (text_[end] == '^') return Typed<kHasPrefixes>(at, end, term);
    if (text_[end] == '@') {
      const size_t tag = end + 1;
      end = (kHasPrefixes ? name_stops_ : iri_stops_).Next(tag);
      if (!tags_.Has(Slice(tag, end))) return 0;
    }
    term = Slice(at, end);
    return end;
  }

  // An integer or a decimal without a sign. Requires: a digit is at `at`.
  size_t Number(size_t at, std::string_view& term) const {
    size_t end = DigitsEnd(at);
    const bool is_decimal = text_[end] == '.' && IsAsciiDigit(text_[end + 1]);
    if (is_decimal) end = DigitsEnd(end + 1);
    if (end - at > kShortCopyBytes) return 0;
    static_assert(xsd::kDecimal.size() == xsd::kInteger.size());
    const size_t size = (end - at) + 4 + xsd::kInteger.size();
    char* out = arena_.Reserve(size + kShortCopyBytes);
    *out = '"';
    out = Copy<kShortCopyBytes>(out + 1, Slice(at, end));
    out += std::string_view("\"^^").copy(out, 3);
    std::memcpy(out, (is_decimal ? xsd::kDecimal : xsd::kInteger).data(), xsd::kInteger.size());
    term = arena_.Commit(size);
    return end;
  }

 private:
  // Longer terms are left to the lexer, which knows the limits.
  static constexpr size_t kMaxCopiedBytes = 4096;
  static constexpr size_t kShortCopyBytes = 32;
  static_assert(kShortCopyBytes <= kTextPadding / 2);

  // A copy of a fixed size takes no branch. Requires: kBytes can be read and written.
  template <size_t kBytes>
  static char* Copy(char* out, std::string_view text) {
    std::memcpy(out, text.data(), kBytes);
    if (text.size() > kBytes) [[unlikely]]
      std::memcpy(out, text.data(), text.size());
    return out + text.size();
  }

  std::string_view Slice(size_t from, size_t to) const { return {text_ + from, to - from}; }

  // Whether the stop at `at` is a dot, colon or percent sign within a local name.
  bool ContinuesName(size_t at, size_t local) const {
    const char c = text_[at];
    if (c == '.') return at > local && !name_stops_.Has(at + 1);
    if (c == ':') return at < size_;
    return c == '%' && at < size_ && HexDigitValue(text_[at + 1]) >= 0 &&
           HexDigitValue(text_[at + 2]) >= 0;
  }

  template <bool kHasPrefixes>
  size_t Typed(size_t at, size_t carets, std::string_view& term) const {
    if (text_[carets + 1] != '^') return 0;
    const size_t start = carets + 2;
    size_t end = 0;
    if (kHasPrefixes && text_[start] != '<') {
      end = Name(start, term, Slice(at, start));
    } else {
      end = Iri(start, term);
      term = Slice(at, end == 0 ? at : end);
    }
    if (end == 0) return 0;
    const std::string_view datatype = term.substr(start - at);
    if (AreEqual(datatype, xsd::kString)) term = Slice(at, carets);
    return MayNeedLanguage(datatype) ? 0 : end;
  }

  // Eight bytes at a time, so that the number of digits costs no branch.
  size_t DigitsEnd(size_t at) const {
    constexpr uint64_t kEach = 0x0101010101010101;
    for (; at < size_; at += 8) {
      const uint64_t values = LoadWord(text_ + at) ^ kEach * '0';
      const uint64_t others = ((values + kEach * (0x80 - 10)) | values) & kEach * 0x80;
      if (others != 0) return at + __builtin_ctzll(others) / 8;
    }
    return at;
  }

  const char* const text_;
  const size_t size_;
  const Stops iri_stops_;
  const Stops string_stops_;
  const Stops name_stops_;
  const Scope& scope_;
  const KnownTags& tags_;
  const BlankNodeLabeler& blank_names_;
  Arena& arena_;
};

}  // namespace ingot::turtle
