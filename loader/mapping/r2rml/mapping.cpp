#include "loader/mapping/r2rml/mapping.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/turtle/parse_document.h"
#include "loader/mapping/r2rml/term_map.h"

namespace ingot::mapping {
namespace {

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
