#include "loader/mapping/term_maker.h"

#include <fmt/core.h>

#include <array>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/lexical_space.h"
#include "format/rdf/utf8.h"
#include "format/rdf/well_formed.h"
#include "format/syntax/collector.h"
#include "format/syntax/quote.h"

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

// Whether whatever follows `start` is in the path, the query or the fragment.
bool IsPastAuthority(std::string_view start) {
  const IriParts parts = SplitIri(start);
  const size_t rest = parts.path.size() + parts.query.size() + parts.fragment.size();
  return IsAbsoluteIri(start) && rest > (parts.authority.empty() ? 1 : 0);
}

}  // namespace

std::string IriSafe(std::string_view text) {
  std::string safe;
  AppendIriSafe(safe, text);
  return safe;
}

TermMaker::TermMaker(BoundTermMap bound, const ReadOptions& options)
    : map_(std::move(bound.map)), places_(std::move(bound.places)), options_(&options) {
  if (map_.kind != TermKind::kIri || map_.texts.empty()) return;
  // Values come without delimiters, so one that is no hexadecimal digit stands for them all.
  std::string sample = map_.texts[0];
  for (size_t i = 1; i < map_.texts.size(); ++i) sample += "x" + map_.texts[i];
  const std::string base = sample.find(':') == std::string::npos ? options.base : "";
  always_valid_ =
      IsPastAuthority(base + map_.texts[0]) && MalformedPartOfIri(base + sample).empty();
  if (always_valid_) map_.texts[0].insert(0, base);
}

bool TermMaker::Make(Row row, std::string& term, Batch& batch) {
  for (const size_t place : places_) {
    if (row[place].type == SqlType::kNull) return false;
  }
  for (size_t i = 0; i < places_.size(); ++i) {
    const Value& value = row[places_[i]];
    if (value.type != SqlType::kString || IsValidUtf8(value.text)) continue;
    throw BadInput{"bad encoding", fmt::format("the text in {} is not UTF-8", map_.columns[i])};
  }
  term.clear();
  if (always_valid_) {
    AppendFilled(row, term += '<');
    term += '>';
  } else if (map_.kind == TermKind::kLiteral) {
    MakeLiteral(row, term);
  } else if (map_.kind == TermKind::kIri) {
    MakeCheckedIri(TextOf(row), term, batch);
  } else {
    MakeBlankNode(TextOf(row), term);
  }
  if (term.size() <= kMaxTermBytes) return true;
  throw BadInput{"term too large",
                 fmt::format("a term is longer than {} MB", kMaxTermBytes / kMiB)};
}

std::string_view TermMaker::TextOf(Row row) {
  if (map_.texts.empty()) return row[places_[0]].text;
  filled_.clear();
  AppendFilled(row, filled_);
  return filled_;
}

void TermMaker::AppendFilled(Row row, std::string& out) const {
  out += map_.texts[0];
  for (size_t i = 0; i < places_.size(); ++i) {
    if (map_.kind == TermKind::kIri) {
      AppendIriSafe(out, row[places_[i]].text);
    } else {
      out += row[places_[i]].text;
    }
    out += map_.texts[i + 1];
  }
}

void TermMaker::MakeCheckedIri(std::string_view text, std::string& term, Batch& batch) const {
  // R2RML puts the base in front, and resolves nothing.
  term.assign("<").append(IsAbsoluteIri(text) ? "" : options_->base).append(text).append(">");
  if (MalformedPartOfIri(IriOf(term)).empty()) return;
  const std::string mended = EncodeForbiddenInIri(IriOf(term));
  const bool mendable = MalformedPartOfIri(mended).empty();
  if (!mendable || !options_->lenient) {
    throw BadInput{
        "bad IRI", Quoted(IriOf(term)) + " is no valid IRI",
        mendable ? "--lenient percent-encodes the characters that no IRI may hold." : ""};
  }
  term.assign("<").append(mended).append(">");
  ++batch.mended[kFixedIriCharacter];
}

void TermMaker::MakeBlankNode(std::string_view text, std::string& term) const {
  // An underscore starts an escape, so no two texts share a label.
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

void TermMaker::MakeLiteral(Row row, std::string& term) {
  const std::string_view text = TextOf(row);
  if (!map_.language.empty()) return AppendLanguageLiteral(term, text, map_.language);
  const std::string_view natural =
      NaturalDatatype(map_.texts.empty() ? row[places_[0]].type : SqlType::kString);
  if (map_.datatype.empty() || map_.datatype == natural) {
    return AppendTypedLiteral(term, text, natural);
  }
  if (!IsInLexicalSpace(text, map_.datatype)) {
    throw BadInput{"ill-typed literal", fmt::format("{} is no {}", Quoted(text), map_.datatype),
                   "An rr:sqlQuery can convert the value, or turn it into NULL."};
  }
  AppendTypedLiteral(term, text, map_.datatype);
}

}  // namespace ingot::mapping
