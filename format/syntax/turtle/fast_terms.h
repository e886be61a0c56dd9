#pragma once

// The fast path for terms in the forms that nearly all dumps use, and the checks that run for every
// statement, which are written so that each takes one predictable branch.

#include <array>
#include <string_view>

#include "base/arena.h"
#include "format/rdf/blank_nodes.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/turtle/cursor.h"
#include "format/syntax/turtle/scope.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot::turtle {

// A faster IsAbsoluteIri. Requires: '>' follows `iri`, and 8 bytes are readable from its start.
inline bool HasScheme(std::string_view iri) {
  const uint64_t start = LoadWord(iri.data());
  const uint64_t unlike_http = start << 24 ^ LoadWord("\0\0\0http:");
  const uint64_t unlike_https = start << 16 ^ LoadWord("\0\0https:");
  return (unlike_http < unlike_https ? unlike_http : unlike_https) == 0 || IsAbsoluteIri(iri);
}

// Compares the last 8 bytes first, because different IRIs of equal size often share their start but
// seldom their end.
inline bool AreEqual(std::string_view a, std::string_view b) {
  if (a.size() < 8 || b.size() < 8) [[unlikely]]
    return a == b;
  const uint64_t ends = LoadWord(a.data() + a.size() - 8) ^ LoadWord(b.data() + b.size() - 8);
  return (ends | (a.size() ^ b.size())) == 0 && a == b;
}

inline bool MayNeedLanguage(std::string_view datatype) {
  return datatype.size() >= rdf::kLangString.size() && datatype.ends_with("gString>");
}

// Returns whether a backslash followed by `letter` appears unchanged in a canonical literal.
constexpr bool IsCanonicalEscape(char letter) {
  return letter == 'n' || letter == '"' || letter == '\\' || letter == 't' || letter == 'r' ||
         letter == 'b' || letter == 'f';
}

// Concatenates `parts` in `arena`.
template <typename... Parts>
std::string_view Join(Arena& arena, const Parts&... parts) {
  const size_t size = (std::string_view(parts).size() + ...);
  char* out = arena.Reserve(size);
  ((out += std::string_view(parts).copy(out, std::string_view::npos)), ...);
  return arena.Commit(size);
}

// A direct-mapped cache of language tags that are known to be canonical. Each `tag` argument must
// point into the padded input text.
class LanguageTagCache {
 public:
  void Add(std::string_view tag) {
    if (tag.size() <= ShortKey::kMaxBytes) tags_[Key(tag).Hash(kBits)] = Key(tag);
  }
  // Requires: `tag` contains no NUL.
  bool Has(std::string_view tag) const {
    return !tag.empty() && tag.size() <= ShortKey::kMaxBytes &&
           tags_[Key(tag).Hash(kBits)] == Key(tag);
  }

 private:
  static constexpr int kBits = 10;
  static ShortKey Key(std::string_view tag) { return ShortKey::Of(tag.data(), tag.size()); }

  std::array<ShortKey, size_t{1} << kBits> tags_{};
};

// Reads common terms without the Lexer, and never reports an error. It is a small value type, so
// that a loop can keep it in registers.
//
// Each function takes the position at which a term may start. It returns the term's end, or 0 if
// the fast path does not apply. The caller must check that the end is inside the text, and that the
// next byte cannot continue the term. No bounds checks are needed here, because every position past
// the text is a stop, so reads reach only a few bytes into the padding.
class FastTermReader {
 public:
  FastTermReader(const Cursor& cursor, const Scope& scope, const LanguageTagCache& tags,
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

  // Reads an absolute IRI without escapes.
  size_t ReadIri(size_t at, std::string_view& term) const {
    const size_t stop = iri_stops_.NextFar(at + 1);
    if (text_[at] != '<' || text_[stop] != '>' || !HasScheme(Substring(at + 1, stop))) return 0;
    term = Substring(at, stop + 1);
    return stop + 1;
  }

  size_t ReadBlankNode(size_t at, std::string_view& term) const {
    if (text_[at] != '_' || text_[at + 1] != ':' || text_[at + 2] == '-') return 0;
    size_t end = at + 2;
    while (end < size_ && IsPlainNameByte(text_[end])) ++end;
    if (end == at + 2 || end - at > kMaxCopiedBytes) return 0;
    const std::string_view label = Substring(at + 2, end);
    term = Join(arena_, blank_names_.LabelPrefix(label), label);
    return end;
  }

  // Reads a prefixed name without escapes, whose prefix is cached. `before` is prepended to the
  // resulting term. Requires: IndexLevel::kAll.
  size_t ReadPrefixedName(size_t at, std::string_view& term, std::string_view before = {}) const {
    const size_t local = name_stops_.Next(at) + 1;
    if (local - at > ShortKey::kMaxBytes) return 0;
    const std::string_view namespace_iri =
        scope_.FindCachedNamespace(ShortKey::Of(text_ + at, local - at));
    if (namespace_iri.empty() || text_[local] == '-') return 0;
    size_t end = name_stops_.Next(local);
    while (ContinuesName(end, local)) end = name_stops_.Next(end + 1);
    const size_t size = before.size() + namespace_iri.size() + (end - local) + 1;
    if (size > kMaxCopiedBytes) return 0;
    char* out = arena_.Reserve(size + Scope::kReadableBytes);
    if (!before.empty()) out = Copy<kShortCopyBytes>(out, before);
    out = Copy<Scope::kReadableBytes>(out, namespace_iri);
    *Copy<kShortCopyBytes>(out, Substring(local, end)) = '>';
    term = arena_.Commit(size);
    return end;
  }

  // Reads a literal that is already in canonical form. Requires: a double quote is at `at`.
  template <bool kHasPrefixes>
  size_t ReadLiteral(size_t at, std::string_view& term) const {
    size_t end = string_stops_.NextFar(at + 1);
    while (text_[end] == '\\' && end < size_ && IsCanonicalEscape(text_[end + 1])) {
      end = string_stops_.Next(end + 2);
    }
    if (text_[end++] != '"') return 0;
    if (text_[end] == '^') return ReadDatatype<kHasPrefixes>(at, end, term);
    if (text_[end] == '@') {
      const size_t tag = end + 1;
      end = (kHasPrefixes ? name_stops_ : iri_stops_).Next(tag);
      if (!tags_.Has(Substring(tag, end))) return 0;
    }
    term = Substring(at, end);
    return end;
  }

  // Reads an unsigned integer or decimal. Requires: a digit is at `at`.
  size_t ReadNumber(size_t at, std::string_view& term) const {
    size_t end = DigitsEnd(at);
    const bool is_decimal = text_[end] == '.' && IsAsciiDigit(text_[end + 1]);
    if (is_decimal) end = DigitsEnd(end + 1);
    if (end - at > kShortCopyBytes) return 0;
    static_assert(xsd::kDecimal.size() == xsd::kInteger.size());
    const size_t size = (end - at) + 4 + xsd::kInteger.size();
    char* out = arena_.Reserve(size + kShortCopyBytes);
    *out = '"';
    out = Copy<kShortCopyBytes>(out + 1, Substring(at, end));
    out += std::string_view("\"^^").copy(out, 3);
    std::memcpy(out, (is_decimal ? xsd::kDecimal : xsd::kInteger).data(), xsd::kInteger.size());
    term = arena_.Commit(size);
    return end;
  }

 private:
  // Longer terms are left to the lexer, which enforces the size limits.
  static constexpr size_t kMaxCopiedBytes = 4096;
  static constexpr size_t kShortCopyBytes = 32;
  static_assert(kShortCopyBytes <= kTextPadding / 2);

  // Copies a fixed size first, which needs no branch. Requires: kBytes can be read and written.
  template <size_t kBytes>
  static char* Copy(char* out, std::string_view text) {
    std::memcpy(out, text.data(), kBytes);
    if (text.size() > kBytes) [[unlikely]]
      std::memcpy(out, text.data(), text.size());
    return out + text.size();
  }

  std::string_view Substring(size_t from, size_t to) const { return {text_ + from, to - from}; }

  // Returns whether the stop at `at` is a dot, colon or percent sign inside a local name.
  bool ContinuesName(size_t at, size_t local) const {
    const char c = text_[at];
    if (c == '.') return at > local && !name_stops_.Has(at + 1);
    if (c == ':') return at < size_;
    return c == '%' && at < size_ && HexDigitValue(text_[at + 1]) >= 0 &&
           HexDigitValue(text_[at + 2]) >= 0;
  }

  template <bool kHasPrefixes>
  size_t ReadDatatype(size_t at, size_t carets, std::string_view& term) const {
    if (text_[carets + 1] != '^') return 0;
    const size_t start = carets + 2;
    size_t end = 0;
    if (kHasPrefixes && text_[start] != '<') {
      end = ReadPrefixedName(start, term, Substring(at, start));
    } else {
      end = ReadIri(start, term);
      term = Substring(at, end == 0 ? at : end);
    }
    if (end == 0) return 0;
    const std::string_view datatype = term.substr(start - at);
    if (AreEqual(datatype, xsd::kString)) term = Substring(at, carets);
    return MayNeedLanguage(datatype) ? 0 : end;
  }

  // Examines eight bytes at a time, which avoids a branch per digit.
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
  const StopBitmap iri_stops_;
  const StopBitmap string_stops_;
  const StopBitmap name_stops_;
  const Scope& scope_;
  const LanguageTagCache& tags_;
  const BlankNodeLabeler& blank_names_;
  Arena& arena_;
};

}  // namespace ingot::turtle
