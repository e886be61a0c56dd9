#include "tools/export/stores/nativestore/encoding.h"

#include <fmt/core.h>

#include "base/bytes.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "runtime/run_resumable.h"

namespace ingot::nativestore {
namespace {

// A value starts with one of these bytes, unless it is a namespace.
constexpr char kIriValue = 1;
constexpr char kBlankNodeValue = 2;
constexpr char kLiteralValue = 3;

[[noreturn]] void RejectTerm(std::string_view what, std::string_view term) {
  throw JobRejectedError(fmt::format(
      "A NativeStore cannot hold {}: {}\n  Remove the statements that have such a term, or export "
      "N-Quads (.nq), which can represent every term.",
      what, Shortened(term)));
}

}  // namespace

std::string_view NamespaceOf(std::string_view iri) {
  size_t last = iri.find('#');
  if (last == std::string_view::npos) last = iri.rfind('/');
  if (last == std::string_view::npos) last = iri.rfind(':');
  if (last == std::string_view::npos) RejectTerm("a relative IRI", iri);
  return iri.substr(0, last + 1);
}

std::optional<std::string> EncodeJavaUtf(std::string_view text) {
  if (text.size() > kMaxJavaUtfBytes) return std::nullopt;
  std::string bytes(sizeof(uint16_t), '\0');
  // A character beyond U+FFFF becomes two UTF-16 surrogates of three bytes each.
  const auto append_surrogate = [&](char32_t unit) {
    for (const char32_t byte : {0xE0 | unit >> 12, 0x80 | (unit >> 6 & 0x3F), 0x80 | (unit & 0x3F)})
      bytes += static_cast<char>(byte);
  };
  while (!text.empty()) {
    const auto [code, size] = DecodeUtf8(text);
    if (size == 0) throw Error(fmt::format("this name is not UTF-8: {}", Shortened(text)));
    if (size < kMaxCharacterBytes) {
      bytes += text.substr(0, size);
    } else {
      append_surrogate(0xD800 + ((code - 0x10000) >> 10));
      append_surrogate(0xDC00 + (code & 0x3FF));
    }
    text.remove_prefix(size);
  }
  const size_t size = bytes.size() - sizeof(uint16_t);
  if (size > kMaxJavaUtfBytes) return std::nullopt;
  StoreBigEndian(bytes.data(), static_cast<uint16_t>(size));
  return bytes;
}

void ValueEncoder::Encode(std::string_view term) {
  dependency_ = language_ = {};
  switch (KindOf(term)) {
    case TermKind::kIri:
      dependency_ = NamespaceOf(IriOf(term));
      value_.assign({kIriValue, 0, 0, 0, 0}).append(IriOf(term).substr(dependency_.size()));
      break;
    case TermKind::kBlankNode:
      value_.assign({kBlankNodeValue}).append(term.substr(2));
      break;
    case TermKind::kLiteral:
      EncodeLiteral(term);
      break;
    case TermKind::kTripleTerm:
      RejectTerm("a triple term before RDF4J 6", term);
  }
  if (value_.size() > kMaxValueBytes || dependency_.size() > kMaxValueBytes)
    RejectTerm("a term of 2 GB", term);
}

void ValueEncoder::EncodeLiteral(std::string_view term) {
  const LiteralParts parts = SplitLiteral(term);
  if (!parts.direction.empty()) RejectTerm("a base direction before RDF4J 6", term);
  if (parts.language.size() > kMaxLanguageTagBytes) {
    RejectTerm(fmt::format("a language tag of more than {} characters", kMaxLanguageTagBytes),
               term);
  }
  language_ = parts.language;
  dependency_ = parts.datatype;
  if (dependency_.empty()) dependency_ = language_.empty() ? xsd::kString : rdf::kLangString;
  value_.assign({kLiteralValue, 0, 0, 0, 0, static_cast<char>(language_.size())});
  // Growing in steps would need more memory for a large term.
  value_.reserve(value_.size() + term.size());
  AppendUnescaped(value_.append(language_), parts.escaped);
}

void ValueEncoder::SetDependencyId(uint64_t id) {
  StoreBigEndian(&value_[1], static_cast<uint32_t>(id));
}

}  // namespace ingot::nativestore
