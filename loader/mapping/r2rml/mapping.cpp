#include "loader/mapping/r2rml/mapping.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "format/rdf/vocabulary.h"
#include "format/rdf/well_formed.h"
#include "format/syntax/common/quote.h"
#include "format/syntax/turtle/parse_document.h"
#include "loader/mapping/r2rml/mapping_graph.h"
#include "loader/mapping/sql/identifiers.h"

namespace ingot::mapping {
namespace {

enum class TermRole { kSubject, kPredicate, kObject, kGraph };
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
    map.language = ValidatedLanguage(ToLowerAscii(graph.Text(node, "language")));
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

// Returns the term maps that `owner` has for `role`, such as those of rr:objectMap and its shortcut
// rr:object. Skips referencing object maps.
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

// Returns a short name for messages, in the form that the document most likely uses.
std::string NameOfMap(const std::string& node, size_t number) {
  if (KindOf(node) != TermKind::kIri) return fmt::format("number {}", number + 1);
  const size_t cut = node.find_last_of("#/", node.size() - 3);
  return cut == std::string::npos ? node : "<" + node.substr(node[cut] == '#' ? cut : cut + 1);
}

class MappingReader {
 public:
  // `first` is the index that the graph's first triples map will have in the mapping.
  MappingReader(const MappingGraph& graph, size_t first) : graph_(graph) {
    for (const std::string& node : graph.triples_maps()) indexes_[node] = first++;
  }

  void Read(const std::string& node, TriplesMap& map) const {
    graph_.AllowOnly(node, "a triples map",
                     {"logicalTable", "subjectMap", "subject", "predicateObjectMap"});
    ReadLogicalTable(graph_.Required(node, "logicalTable"), map);
    const std::vector<TermMap> subjects = ReadTermMaps(graph_, node, TermRole::kSubject);
    if (subjects.size() != 1) {
      throw InvalidInputError{fmt::format("it needs one subject map, not {}", subjects.size())};
    }
    map.subject = subjects[0];
    const std::string subject_map = graph_.Optional(node, "subjectMap");
    map.graphs = ReadTermMaps(graph_, subject_map, TermRole::kGraph);
    map.predicate_object_maps.push_back(ReadClasses(subject_map));
    for (const std::string& pairs : graph_.All(node, "predicateObjectMap")) {
      map.predicate_object_maps.push_back(ReadPredicateObjectMap(pairs));
    }
  }

 private:
  void ReadLogicalTable(const std::string& node, TriplesMap& map) const {
    graph_.AllowOnly(node, "a logical table", {"tableName", "sqlQuery", "sqlVersion"});
    if (!graph_.All(node, "tableName").empty()) map.table = graph_.Text(node, "tableName");
    if (!graph_.All(node, "sqlQuery").empty()) map.query = graph_.Text(node, "sqlQuery");
    if (map.table.empty() == map.query.empty()) {
      throw InvalidInputError{"its logical table needs either rr:tableName or rr:sqlQuery"};
    }
    if ((map.table + map.query).find('\0') != std::string::npos) {
      throw InvalidInputError{"its logical table contains a NUL byte, which SQL does not allow"};
    }
  }

  PredicateObjectMap ReadClasses(const std::string& subject_map) const {
    PredicateObjectMap classes{.predicates = {{.constant = std::string(rdf::kType)}}};
    for (const std::string& term : graph_.All(subject_map, "class")) {
      if (KindOf(term) != TermKind::kIri) {
        throw InvalidInputError{"rr:class must be an IRI, not " + term};
      }
      classes.objects.push_back({.constant = term});
    }
    return classes;
  }

  PredicateObjectMap ReadPredicateObjectMap(const std::string& node) const {
    graph_.AllowOnly(node, "a predicate-object map",
                     {"predicate", "predicateMap", "object", "objectMap", "graph", "graphMap"});
    PredicateObjectMap map{.predicates = ReadTermMaps(graph_, node, TermRole::kPredicate),
                           .objects = ReadTermMaps(graph_, node, TermRole::kObject),
                           .graphs = ReadTermMaps(graph_, node, TermRole::kGraph)};
    for (const std::string& object : graph_.All(node, "objectMap")) {
      if (graph_.All(object, "parentTriplesMap").empty()) continue;
      map.references.push_back(ReadReference(object));
    }
    if (map.predicates.empty() || (map.objects.empty() && map.references.empty())) {
      throw InvalidInputError{fmt::format("a predicate-object map has no {}",
                                          map.predicates.empty() ? "predicate" : "object")};
    }
    return map;
  }

  RefObjectMap ReadReference(const std::string& node) const {
    graph_.AllowOnly(node, "a referencing object map",
                     {"parentTriplesMap", "joinCondition", "termType"});
    const std::string parent = graph_.Required(node, "parentTriplesMap");
    if (!indexes_.contains(parent)) {
      throw InvalidInputError{fmt::format("the parent {} is not a triples map", parent)};
    }
    RefObjectMap reference{indexes_.at(parent)};
    for (const std::string& condition : graph_.All(node, "joinCondition")) {
      graph_.AllowOnly(condition, "a join condition", {"child", "parent"});
      reference.conditions.push_back(
          {graph_.Text(condition, "child"), graph_.Text(condition, "parent")});
    }
    return reference;
  }

  const MappingGraph& graph_;
  std::map<std::string, size_t> indexes_;
};

}  // namespace

void ReadMapping(std::string_view text, const std::string& document, const std::string& base,
                 Mapping& mapping) {
  MappingGraph graph;
  bool has_statements = false;
  ParseTurtleDocument(text, document, base, [&](const StatementBatch& batch) {
    for (const Statement& statement : batch.statements) graph.Add(statement);
    has_statements = has_statements || !batch.statements.empty();
    std::ranges::copy_if(batch.prefixes, std::back_inserter(mapping.prefixes),
                         [](const Prefix& prefix) { return prefix.iri != kR2rml; });
  });
  if (has_statements && graph.triples_maps().empty()) {
    throw LocatedError(
        fmt::format("{}: error: the file contains no triples map. R2RML's properties are in the "
                    "namespace <{}>.",
                    document, kR2rml));
  }
  const MappingReader reader(graph, mapping.triples_maps.size());
  for (size_t i = 0; i < graph.triples_maps().size(); ++i) {
    const std::string& node = graph.triples_maps()[i];
    TriplesMap& map = mapping.triples_maps.emplace_back(TriplesMap{NameOfMap(node, i), document});
    try {
      reader.Read(node, map);
    } catch (const InvalidInputError& error) {
      RejectTriplesMap(map, error.message, error.hint);
    }
  }
}

void RejectTriplesMap(const TriplesMap& map, std::string_view message, std::string_view hint) {
  const Diagnostic diagnostic{.position = {.line = 0},
                              .message = fmt::format("triples map {}: {}", map.name, message),
                              .hint = std::string(hint)};
  throw LocatedError(FormatDiagnostic(diagnostic, map.document, "error"));
}

}  // namespace ingot::mapping
