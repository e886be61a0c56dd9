#pragma once

// The in-memory form of an R2RML mapping (https://www.w3.org/TR/r2rml/), with shortcuts expanded.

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
  std::string constant;              // A term. If it is set, the members below are empty.
  std::vector<std::string> columns;  // The names as written in the mapping.
  std::vector<std::string> texts;    // A template's text before, between and after its columns.
  std::string language;
  std::string datatype;  // An IRI term.

  bool operator==(const TermMap&) const = default;
};

struct JoinCondition {
  std::string child;
  std::string parent;
};

struct RefObjectMap {
  size_t parent = 0;  // An index into Mapping::triples_maps.
  std::vector<JoinCondition> conditions;
};

struct PredicateObjectMap {
  std::vector<TermMap> predicates;
  std::vector<TermMap> objects;
  std::vector<RefObjectMap> references;
  std::vector<TermMap> graphs;
};

struct TriplesMap {
  std::string name;      // For messages: "<#Books>".
  std::string document;  // For messages.
  // Exactly one of `table` and `query` is set.
  std::string table;
  std::string query;
  TermMap subject;
  std::vector<TermMap> graphs;
  std::vector<PredicateObjectMap> predicate_object_maps;  // The first one represents rr:class.
};

struct Mapping {
  std::vector<TriplesMap> triples_maps;
  std::vector<Prefix> prefixes;
};

// Parses the Turtle document `text`, and adds its triples maps to `mapping`. `base` is an absolute
// IRI. Throws LocatedError, naming `document`, for every error that is detectable without the
// database.
void ReadMapping(std::string_view text, const std::string& document, const std::string& base,
                 Mapping& mapping);

// Throws a LocatedError that names `map` and its document. `hint` may be empty.
[[noreturn]] void RejectTriplesMap(const TriplesMap& map, std::string_view message,
                                   std::string_view hint = "");

}  // namespace ingot::mapping
