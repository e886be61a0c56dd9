#include "loader/mapping/r2rml/term_map.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/rdf/well_formed.h"
#include "format/syntax/common/quote.h"

namespace ingot::mapping {
namespace {

constexpr std::string_view kRoleNames[] = {"subject", "predicate", "object", "graph"};

std::string NameOfRole(TermRole role) { return std::string(kRoleNames[static_cast<size_t>(role)]); }

void ParseTemplate(std::string_view text, TermMap& map) {
  const auto reject = [&](std::string_view cause) {
    throw InvalidInputError{"", fmt::format("the template {} has {}", Quoted(text), cause),
                            R"(In Turtle, write \\{, \\} and \\\\ for the literal characters.)"};
  };
  map.texts.emplace_back();
  bool in_braces = false;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '{' || text[at] == '}') {
      if (in_braces == (text[at] == '{')) reject("an unmatched brace");
      in_braces = !in_braces;
      (in_braces ? map.columns : map.texts).emplace_back();
      continue;
    }
    if (text[at] == '\\' && (++at == text.size() || text.find_first_of("{}\\", at) != at)) {
      reject("an invalid backslash escape");
    }
    (in_braces ? map.columns : map.texts).back() += text[at];
  }
  if (in_braces) reject("an unmatched brace");
}

// Rejects language subtags of four to eight letters, which BCP 47 allows but has never registered.
std::string ValidatedLanguage(std::string tag) {
  std::ranges::transform(tag, tag.begin(), AsciiLower);
  if (IsLanguageTag(tag) && IsWellFormedLanguage(tag) && std::min(tag.find('-'), tag.size()) <= 3) {
    return tag;
  }
  throw InvalidInputError{"", Quoted(tag) + " is not a valid language tag",
                          R"(Tags look like "en" or "pt-BR".)"};
}

TermKind KindOfTermType(const std::string& term) {
  const auto is = [&](std::string_view name) {
    return term == fmt::format("<{}{}>", kR2rml, name);
  };
  if (is("IRI")) return TermKind::kIri;
  if (is("BlankNode")) return TermKind::kBlankNode;
  if (is("Literal")) return TermKind::kLiteral;
  throw InvalidInputError{"rr:termType must be rr:IRI, rr:BlankNode or rr:Literal, not " + term};
}

void ReadLiteralForm(const MappingGraph& graph, const std::string& node, TermMap& map) {
  if (!graph.All(node, "language").empty()) {
    map.language = ValidatedLanguage(graph.Text(node, "language"));
  }
  map.datatype = graph.Optional(node, "datatype");
  if (map.datatype.empty()) return;
  if (!map.language.empty()) {
    throw InvalidInputError{"a term map has both rr:language and rr:datatype"};
  }
  if (KindOf(map.datatype) != TermKind::kIri || NeedsLanguage(map.datatype)) {
    throw InvalidInputError{"rr:datatype cannot be " + map.datatype};
  }
}

void ValidateKind(TermKind kind, TermRole role) {
  if (kind == TermKind::kIri || role == TermRole::kObject) return;
  if (kind == TermKind::kBlankNode && role == TermRole::kSubject) return;
  throw InvalidInputError{fmt::format("a {} cannot be a {}", NameOfRole(role),
                                      kind == TermKind::kLiteral ? "literal" : "blank node")};
}

// A constant literal takes the language or datatype of `form`, if that has one.
TermMap ConstantMap(std::string term, TermRole role, const TermMap& form) {
  const TermKind kind = KindOf(term);
  if (kind != TermKind::kIri && kind != TermKind::kLiteral) {
    throw InvalidInputError{"",
                            fmt::format("a constant {} must be an IRI{}", NameOfRole(role),
                                        role == TermRole::kObject ? " or a literal" : ""),
                            fmt::format("For a term map, write rr:{}Map.", NameOfRole(role))};
  }
  ValidateKind(kind, role);
  if (kind == TermKind::kLiteral && !(form.language.empty() && form.datatype.empty())) {
    const std::string text = Unescape(SplitLiteral(term).escaped);
    term.clear();
    if (form.language.empty()) {
      AppendTypedLiteral(term, text, form.datatype);
    } else {
      AppendLanguageLiteral(term, text, form.language);
    }
  }
  return {.kind = kind, .constant = std::move(term)};
}

void ValidateProperties(const MappingGraph& graph, const std::string& node, TermRole role) {
  if (role == TermRole::kSubject) {
    graph.AllowOnly(node, "a subject map",
                    {"constant", "column", "template", "termType", "inverseExpression", "class",
                     "graph", "graphMap"});
  } else if (role == TermRole::kObject) {
    graph.AllowOnly(node, "an object map",
                    {"constant", "column", "template", "termType", "inverseExpression", "language",
                     "datatype", "parentTriplesMap"});
  } else {
    graph.AllowOnly(node, fmt::format("a {} map", NameOfRole(role)),
                    {"constant", "column", "template", "termType", "inverseExpression"});
  }
}

TermMap ReadTermMap(const MappingGraph& graph, const std::string& node, TermRole role) {
  ValidateProperties(graph, node, role);
  const std::string constant = graph.Optional(node, "constant");
  const bool has_column = !graph.Optional(node, "column").empty();
  const bool has_template = !graph.Optional(node, "template").empty();
  if (int{!constant.empty()} + int{has_column} + int{has_template} != 1) {
    throw InvalidInputError{
        fmt::format("each rr:{}Map needs exactly one of rr:constant, rr:column and rr:template",
                    NameOfRole(role))};
  }
  TermMap map;
  ReadLiteralForm(graph, node, map);
  const bool has_form = !map.language.empty() || !map.datatype.empty();
  const std::string type = graph.Optional(node, "termType");
  if (!type.empty()) {
    ValidateKind(map.kind = KindOfTermType(type), role);
  } else if (role == TermRole::kObject && (has_column || has_form)) {
    map.kind = TermKind::kLiteral;
  }
  if (!constant.empty()) map = ConstantMap(constant, role, map);
  if (has_form && map.kind != TermKind::kLiteral) {
    throw InvalidInputError{"only a literal can have rr:language or rr:datatype"};
  }
  if (has_column) map.columns.push_back(graph.Text(node, "column"));
  if (has_template) ParseTemplate(graph.Text(node, "template"), map);
  return map;
}

}  // namespace

std::vector<TermMap> ReadTermMaps(const MappingGraph& graph, const std::string& owner,
                                  TermRole role) {
  std::vector<TermMap> maps;
  for (const std::string& term : graph.All(owner, NameOfRole(role))) {
    maps.push_back(ConstantMap(term, role, {}));
  }
  for (const std::string& node : graph.All(owner, NameOfRole(role) + "Map")) {
    if (role == TermRole::kObject && !graph.All(node, "parentTriplesMap").empty()) continue;
    maps.push_back(ReadTermMap(graph, node, role));
  }
  return maps;
}

std::string EscapeForTemplate(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '{' || c == '}' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return escaped;
}

}  // namespace ingot::mapping
