#include "loader/mapping/r2rml/term_generator.h"

#include <fmt/core.h>

#include <array>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/lexical_space.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "format/rdf/well_formed.h"
#include "format/syntax/common/diagnostic.h"
#include "format/syntax/common/quote.h"

namespace ingot::mapping {
namespace {

constexpr std::array<bool, 256> kUnreserved = [] {
  std::array<bool, 256> table{};
  for (int byte = 0; byte < 128; ++byte) {
    const auto c = static_cast<char>(byte);
    table[byte] = IsAsciiAlphanumeric(c) || c == '-' || c == '.' || c == '_' || c == '~';
  }
  return table;
}();

void AppendIriSafe(std::string& out, std::string_view text) {
  size_t copied = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (kUnreserved[static_cast<uint8_t>(text[at])]) continue;
    if (const Utf8Character next = DecodeUtf8(text.substr(at)); IsUcsChar(next.code)) {
      at += next.size - 1;
      continue;
    }
    AppendPercentEncoded(out.append(text.substr(copied, at - copied)), text[at]);
    copied = at + 1;
  }
  out += text.substr(copied);
}

// Whether any text appended to `start` falls in the path, the query or the fragment.
bool IsPastAuthority(std::string_view start) {
  const IriParts parts = SplitIri(start);
  const size_t rest = parts.path.size() + parts.query.size() + parts.fragment.size();
  return IsAbsoluteIri(start) && rest > (parts.authority.empty() ? 1 : 0);
}

std::string AbbreviateDatatype(std::string_view datatype) {
  if (!IriOf(datatype).starts_with(xsd::kNamespace)) return std::string(datatype);
  return fmt::format("xsd:{}", IriOf(datatype).substr(xsd::kNamespace.size()));
}

}  // namespace

std::string IriSafe(std::string_view text) {
  std::string safe;
  AppendIriSafe(safe, text);
  return safe;
}

TermGenerator::TermGenerator(BoundTermMap bound, const ReadOptions& options)
    : map_(std::move(bound.map)), positions_(std::move(bound.positions)), options_(&options) {
  if (map_.kind != TermKind::kIri || map_.texts.empty()) return;
  // Encoded values contain no delimiters, so one sample value represents them all. It must not be a
  // hexadecimal digit, which could complete a percent escape.
  std::string sample = map_.texts[0];
  for (size_t i = 1; i < map_.texts.size(); ++i) sample += "x" + map_.texts[i];
  const std::string base = sample.find(':') == std::string::npos ? options.base : "";
  always_valid_ =
      IsPastAuthority(base + map_.texts[0]) && MalformedPartOfIri(base + sample).empty();
  if (always_valid_) map_.texts[0].insert(0, base);
}

bool TermGenerator::Generate(SqlRow row, std::string& term, StatementBatch& batch) {
  for (const size_t position : positions_) {
    if (row[position].type == SqlType::kNull) return false;
  }
  for (size_t i = 0; i < positions_.size(); ++i) {
    const SqlValue& value = row[positions_[i]];
    if (value.type != SqlType::kString || IsValidUtf8(value.text)) continue;
    throw InvalidInputError{"bad encoding",
                            fmt::format("the text in {} is not valid UTF-8", map_.columns[i])};
  }
  term.clear();
  if (always_valid_) {
    AppendExpandedTemplate(row, term += '<');
    term += '>';
  } else if (map_.kind == TermKind::kLiteral) {
    MakeLiteral(row, term);
  } else if (map_.kind == TermKind::kIri) {
    MakeValidatedIri(TextOf(row), term, batch);
  } else {
    MakeBlankNode(TextOf(row), term);
  }
  if (term.size() <= kMaxTermBytes) return true;
  throw InvalidInputError{"term too large",
                          fmt::format("a term exceeds the limit of {} MB", kMaxTermBytes / kMiB)};
}

std::string_view TermGenerator::TextOf(SqlRow row) {
  if (map_.texts.empty()) return row[positions_[0]].text;
  expanded_.clear();
  AppendExpandedTemplate(row, expanded_);
  return expanded_;
}

void TermGenerator::AppendExpandedTemplate(SqlRow row, std::string& out) const {
  out += map_.texts[0];
  for (size_t i = 0; i < positions_.size(); ++i) {
    if (map_.kind == TermKind::kIri) {
      AppendIriSafe(out, row[positions_[i]].text);
    } else {
      out += row[positions_[i]].text;
    }
    out += map_.texts[i + 1];
  }
}

void TermGenerator::MakeValidatedIri(std::string_view text, std::string& term,
                                     StatementBatch& batch) const {
  // R2RML prepends the base IRI instead of resolving against it.
  term.assign("<").append(IsAbsoluteIri(text) ? "" : options_->base).append(text).append(">");
  if (MalformedPartOfIri(IriOf(term)).empty()) return;
  const std::string fixed = EncodeForbiddenInIri(IriOf(term));
  const bool fixable = MalformedPartOfIri(fixed).empty();
  if (!fixable || !options_->lenient) {
    throw InvalidInputError{
        "bad IRI", Quoted(IriOf(term)) + " is not a valid IRI",
        fixable ? "--lenient percent-encodes the characters that are not allowed in an IRI." : ""};
  }
  term.assign("<").append(fixed).append(">");
  ++batch.fixes[kFixedIriCharacter];
}

void TermGenerator::MakeBlankNode(std::string_view text, std::string& term) const {
  // Other characters are escaped as _XX, so distinct values get distinct labels.
  for (const char c : text) {
    if (IsAsciiAlphanumeric(c) || (c == '-' && !term.empty())) {
      term += c;
    } else {
      const size_t start = term.size();
      AppendPercentEncoded(term, c);
      term[start] = '_';
    }
  }
  if (term.empty()) term = "_";
  term.insert(0, options_->blank_names.LabelPrefix(term));
}

void TermGenerator::MakeLiteral(SqlRow row, std::string& term) {
  const std::string_view text = TextOf(row);
  if (!map_.language.empty()) return AppendLanguageLiteral(term, text, map_.language);
  const std::string_view natural =
      NaturalDatatype(map_.texts.empty() ? row[positions_[0]].type : SqlType::kString);
  if (map_.datatype.empty() || map_.datatype == natural) {
    return AppendTypedLiteral(term, text, natural);
  }
  if (!IsInLexicalSpace(text, map_.datatype)) {
    throw InvalidInputError{
        "ill-typed literal",
        fmt::format("{} is not a valid {}", Quoted(text), AbbreviateDatatype(map_.datatype)),
        "An rr:sqlQuery can convert the value, or turn it into NULL."};
  }
  AppendTypedLiteral(term, text, map_.datatype);
}

}  // namespace ingot::mapping
