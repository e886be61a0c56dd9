// The part of NodeEncoder that computes the keys of the node table.

#include <nettle/md5.h>

#include "format/rdf/characters.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "tools/export/stores/tdb2/terms/node_encoder.h"

namespace ingot::tdb2 {

class Md5 {
 public:
  Md5() { md5_init(&context_); }

  Md5& operator<<(std::string_view bytes) {
    if (!bytes.empty()) {
      md5_update(&context_, bytes.size(), reinterpret_cast<const uint8_t*>(bytes.data()));
    }
    return *this;
  }

  NodeHash Finish() {
    NodeHash hash;
    md5_digest(&context_, sizeof hash, reinterpret_cast<uint8_t*>(hash.data()));
    return {__builtin_bswap64(hash[0]), __builtin_bswap64(hash[1])};
  }

 private:
  md5_ctx context_;
};

namespace {

// Returns how Jena's N-Triples writer escapes the first character of `text` in a literal, if it
// does.
std::string_view JenaEscape(std::string_view text) {
  switch (text[0]) {
    case '\\':
      return "\\\\";
    case '"':
      return "\\\"";
    case '\n':
      return "\\n";
    case '\r':
      return "\\r";
    case '\t':
      return "\\t";
    case '\f':
      return "\\f";
    default:
      return text.starts_with("\uFFFD") ? "\\uFFFD" : "";
  }
}

void HashQuotedText(std::string_view text, Md5& md5) {
  md5 << "\"";
  size_t hashed = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const std::string_view escape = JenaEscape(text.substr(at));
    if (escape.empty()) continue;
    md5 << text.substr(hashed, at - hashed) << escape;
    hashed = at + DecodeUtf8(text.substr(at)).size;
  }
  md5 << text.substr(hashed) << "\"";
}

// Of the characters that Jena escapes in an IRI, an image allows only U+007F.
void HashQuotedIri(std::string_view term, Md5& md5) {
  for (size_t at; (at = term.find('\x7F')) != std::string_view::npos; term.remove_prefix(at + 1)) {
    md5 << term.substr(0, at) << "\\u007F";
  }
  md5 << term;
}

// Jena writes a UTF-16 code unit as X and two hexadecimal digits for each byte that it needs.
void HashEncodedUnit(char32_t unit, Md5& md5) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  for (int shift = unit > 0xFF ? 8 : 0; shift >= 0; shift -= 8) {
    md5 << "X" << kDigits.substr(unit >> (shift + 4) & 15, 1)
        << kDigits.substr(unit >> shift & 15, 1);
  }
}

void HashEncodedLabel(std::string_view label, Md5& md5) {
  md5 << "_:B";
  while (!label.empty()) {
    const auto [code, size] = DecodeUtf8(label);
    if (IsAsciiAlphanumeric(label[0])) {
      md5 << (code == 'X' ? "XX" : label.substr(0, 1));
    } else if (code <= 0xFFFF) {
      HashEncodedUnit(code, md5);
    } else {
      HashEncodedUnit(0xD800 + ((code - 0x10000) >> 10), md5);
      HashEncodedUnit(0xDC00 + (code & 0x3FF), md5);
    }
    label.remove_prefix(size);
  }
}

}  // namespace

// The hashed text is "TEXT|LANGUAGE|DATATYPE|KIND". It lacks the base direction of a literal.
NodeHash NodeEncoder::Hash(std::string_view term) {
  CheckStorable(term);
  Md5 md5;
  switch (KindOf(term)) {
    case TermKind::kIri:
      md5 << IriOf(term) << "|||uri";
      break;
    case TermKind::kBlankNode:
      md5 << term.substr(2) << "|||bnode";
      break;
    case TermKind::kLiteral: {
      const LiteralParts parts = SplitStoredLiteral(term);
      const std::string_view datatype =
          parts.direction.empty() ? parts.datatype : rdf::kDirLangString;
      md5 << Unescaped(parts.escaped) << "|" << parts.language << "|";
      if (!datatype.empty()) md5 << IriOf(datatype);
      md5 << "|literal";
      break;
    }
    case TermKind::kTripleTerm: {
      int depth = 0;
      for (; KindOf(term) == TermKind::kTripleTerm; ++depth) {
        const Statement triple = SplitTripleTerm(term);
        HashNTriples(triple.subject, md5 << "<<( ");
        HashNTriples(triple.predicate, md5 << " ");
        md5 << " ";
        term = triple.object;
      }
      HashNTriples(term, md5);
      for (; depth > 0; --depth) md5 << " )>>";
      md5 << "|||tripleTerm";
    }
  }
  return md5.Finish();
}

void NodeEncoder::HashNTriples(std::string_view term, Md5& md5) {
  if (KindOf(term) == TermKind::kIri) return HashQuotedIri(term, md5);
  if (KindOf(term) == TermKind::kBlankNode) return HashEncodedLabel(term.substr(2), md5);
  const LiteralParts parts = SplitStoredLiteral(term);
  HashQuotedText(Unescaped(parts.escaped), md5);
  if (!parts.language.empty()) md5 << "@" << parts.language;
  if (!parts.direction.empty()) md5 << "--" << parts.direction;
  if (!parts.datatype.empty()) HashQuotedIri(parts.datatype, md5 << "^^");
}

}  // namespace ingot::tdb2
