#pragma once

// An R2RML mapping (https://www.w3.org/TR/r2rml/), with its shortcuts spelled out.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/rdf/statement.h"
#include "format/rdf/term.h"

namespace ingot::mapping {

inline constexpr std::string_view kR2rml = "http://www.w3.org/ns/r2rml#";
inline constexpr std::string_view kDefaultGraph = "<http://www.w3.org/ns/r2rml#defaultGraph>";

struct TermMap {
  TermKind kind = TermKind::kIri;
  std::string constant;              // A term. If it is set, nothing below is.
  std::vector<std::string> columns;  // As the mapping writes them.
  std::vector<std::string> texts;    // Of a template: those before, between and after its columns.
  std::string language;
  std::string datatype;  // An IRI term.

  bool operator==(const TermMap&) const = default;
};

struct JoinCondition {
  std::string child;
  std::string parent;
};

// A referencing object map.
struct Reference {
  size_t parent = 0;  // In Mapping::triples_maps.
  std::vector<JoinCondition> conditions;
};

struct PredicateObjectMap {
  std::vector<TermMap> predicates;
  std::vector<TermMap> objects;
  std::vector<Reference> references;
  std::vector<TermMap> graphs;
};

struct TriplesMap {
  std::string name;      // For messages: "<#Books>".
  std::string document;  // For messages.
  // One of these two.
  std::string table;
  std::string query;
  TermMap subject;
  std::vector<TermMap> graphs;
  std::vector<PredicateObjectMap> predicate_object_maps;  // With one for the classes.
};

struct Mapping {
  std::vector<TriplesMap> triples_maps;
  std::vector<Prefix> prefixes;
};

// Adds the Turtle document `text` to `mapping`. `base` is an absolute IRI. Throws LocatedError,
// which names `document`, unless it is valid as far as can be told without the database.
void ReadMapping(std::string_view text, const std::string& document, const std::string& base,
                 Mapping& mapping);

// Throws LocatedError. `hint` may be empty.
[[noreturn]] void Refuse(const TriplesMap& map, std::string_view message,
                         std::string_view hint = "");

}  // namespace ingot::mapping
