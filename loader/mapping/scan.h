#pragma once

// A scan is one query, with the rules that make statements of each of its rows.

#include <string>
#include <vector>

#include "loader/mapping/r2rml/mapping.h"
#include "loader/mapping/sql/database.h"
#include "loader/mapping/term_maker.h"

namespace ingot::mapping {

struct Scan {
  // The places of a statement's other terms in `terms`.
  struct Rule {
    size_t predicate;
    size_t object;
    size_t graph;
  };

  std::string label;  // For messages: "<#Books> joined to <#Authors>".
  std::string query;
  bool is_join = false;
  std::vector<std::string> columns;  // For messages.
  std::vector<BoundTermMap> terms;   // The first is the subject.
  std::vector<Rule> rules;

  bool makes_blank_nodes() const;
};

// For each triples map, one scan of its logical table and one for each join, as far as they have
// rules. Runs no query. Throws LocatedError for what does not fit the database.
std::vector<std::vector<Scan>> PlanScans(const Mapping& mapping, Database& database);

}  // namespace ingot::mapping
