#include "tools/export/stores/tdb2/terms/node_encoder.h"

#include <fmt/core.h>

#include "base/bytes.h"
#include "base/error.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "runtime/run_resumable.h"
#include "tools/export/stores/common/language_tags.h"
#include "tools/export/stores/tdb2/terms/inline_dates.h"
#include "tools/export/stores/tdb2/terms/inline_numbers.h"
#include "tools/export/stores/tdb2/terms/language_tag.h"
#include "tools/export/stores/tdb2/terms/unreadable_literal.h"

namespace ingot::tdb2 {
namespace {

// An entry is the union RDF_Term in Thrift's compact protocol. A field starts with a byte that has
// its type, and the difference between its number and that of the previous field.
constexpr char StringField(int difference) { return static_cast<char>(difference << 4 | 8); }
constexpr char StructField(int difference) { return static_cast<char>(difference << 4 | 12); }
constexpr char kIriField = StructField(1);
constexpr char kBlankNodeField = StructField(2);
constexpr char kLiteralField = StructField(3);
constexpr char kTripleTermField = StructField(9);
// Ends a field's struct and the union around it.
constexpr std::string_view kEndOfTerm("\0\0", 2);

void AppendStringField(std::string& out, int difference, std::string_view text) {
  out += StringField(difference);
  AppendText(out, text);
}

std::string_view TrimXmlSpace(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::optional<InlineValue> InlineBoolean(std::string_view text) {
  constexpr uint64_t kBooleanType = 8;
  const bool value = text == "true" || text == "1";
  if (!value && text != "false" && text != "0") return std::nullopt;
  return InlineValue{InlineId(kBooleanType, value ? 1 : 0), text.size() == 1};
}

[[noreturn]] void ThrowUnstorable(std::string_view term, std::string_view reason) {
  throw JobRejectedError(fmt::format(
      "the TDB2 database cannot hold {}: {}. Remove or replace the statements that have this term",
      Shortened(term), reason));
}

}  // namespace

std::optional<InlineValue> NodeEncoder::Inline(std::string_view term) {
  if (term.front() != '"' || term.back() != '>') return std::nullopt;
  const LiteralParts parts = SplitLiteral(term);
  const std::string_view name = xsd::LocalName(parts.datatype);
  if (name.empty()) return std::nullopt;
  const std::string_view text = Unescaped(parts.escaped);
  const TypedLiteral literal{term, text, TrimXmlSpace(text)};

  std::optional<InlineValue> value;
  if (const xsd::NumericDatatype* number = xsd::FindNumericDatatype(name)) {
    value = InlineNumber(literal, *number, version_);
  } else if (const xsd::DateTimeDatatype* date = xsd::FindDateTimeDatatype(name)) {
    if (date->has_full_date()) value = InlineDate(literal, *date, version_);
  } else if (name == "boolean") {
    value = InlineBoolean(literal.trimmed);
  }
  if (value && literal.trimmed.size() != text.size()) value->changed = true;
  return value;
}

void NodeEncoder::AppendEntry(std::string_view term, std::string& out) {
  CheckStorable(term);
  int depth = 0;
  for (; KindOf(term) == TermKind::kTripleTerm; ++depth) {
    const Statement triple = SplitTripleTerm(term);
    out += kTripleTermField;
    for (const std::string_view part : {triple.subject, triple.predicate}) {
      out += StructField(1);
      AppendSimpleEntry(part, out);
    }
    out += StructField(1);
    term = triple.object;
  }
  AppendSimpleEntry(term, out);
  for (; depth > 0; --depth) out += kEndOfTerm;
}

bool NodeEncoder::NeedsLowerCaseTag(std::string_view term) {
  if (version_.first().major >= 5 || KindOf(term) != TermKind::kLiteral) return false;
  return IsUsuallyCapitalized(SplitStoredLiteral(term).language);
}

void NodeEncoder::CheckStorable(std::string_view term) {
  if (term.size() > kMaxNodeBytes) {
    ThrowUnstorable(term, fmt::format("it is longer than {} bytes", kMaxNodeBytes));
  }
  const auto require = [&](JenaRelease release, std::string_view ability) {
    if (version_.IsAtLeast(release, term, ability)) return;
    ThrowUnstorable(term, fmt::format("only Jena {}.{} and later {} (see --jena-version)",
                                      release.major, release.minor, ability));
  };
  std::string_view inner = term;
  for (int depth = 1; KindOf(inner) == TermKind::kTripleTerm; ++depth) {
    require({5, 4}, "have triple terms");
    if (depth > kMaxTripleTermDepth) {
      ThrowUnstorable(
          term, fmt::format("its triple terms are nested more than {} deep", kMaxTripleTermDepth));
    }
    inner = SplitTripleTerm(inner).object;
  }
  if (KindOf(inner) != TermKind::kLiteral || inner.back() == '"') return;
  const LiteralParts parts = SplitLiteral(inner);
  if (!parts.direction.empty()) require({5, 4}, "have base directions");
  const std::string_view name = xsd::LocalName(parts.datatype);
  if (!name.empty() && IsUnreadableBeforeJena6(name, TrimXmlSpace(Unescaped(parts.escaped)))) {
    require({6, 0}, "can read its seconds");
  }
}

std::string_view NodeEncoder::Unescaped(std::string_view escaped) {
  if (escaped.find('\\') == std::string_view::npos) return escaped;
  text_.clear();
  text_.reserve(escaped.size());
  AppendUnescaped(text_, escaped);
  return text_;
}

LiteralParts NodeEncoder::SplitStoredLiteral(std::string_view term) {
  LiteralParts parts = SplitLiteral(term);
  parts.language = StoredLanguageTag(parts.language, term, version_, language_);
  return parts;
}

void NodeEncoder::AppendSimpleEntry(std::string_view term, std::string& out) {
  const TermKind kind = KindOf(term);
  if (kind == TermKind::kLiteral) {
    // The fields are: 1 lexical form, 2 language, 3 datatype and 5 direction.
    const LiteralParts parts = SplitStoredLiteral(term);
    out += kLiteralField;
    AppendStringField(out, 1, Unescaped(parts.escaped));
    if (!parts.language.empty()) AppendStringField(out, 1, parts.language);
    if (!parts.direction.empty()) AppendStringField(out, 3, parts.direction);
    if (!parts.datatype.empty()) AppendStringField(out, 2, IriOf(parts.datatype));
  } else {
    out += kind == TermKind::kIri ? kIriField : kBlankNodeField;
    AppendStringField(out, 1, kind == TermKind::kIri ? IriOf(term) : term.substr(2));
  }
  out += kEndOfTerm;
}

}  // namespace ingot::tdb2
