#pragma once

// Compiles an R2RML mapping to SQL queries, each with the rules that turn its rows into statements.

#include <string>
#include <vector>

#include "loader/mapping/r2rml/mapping.h"
#include "loader/mapping/r2rml/term_generator.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

struct MappedQuery {
  // A rule produces one statement about the row's subject. Its members are indexes into `terms`.
  struct Rule {
    size_t predicate;
    size_t object;
    size_t graph;
  };

  std::string label;  // For messages: "<#Books> joined to <#Authors>".
  std::string sql;
  bool is_join = false;
  std::vector<std::string> columns;  // For messages.
  std::vector<BoundTermMap> terms;   // The first one is the subject.
  std::vector<Rule> rules;

  bool generates_blank_nodes() const;
};

// Returns the queries of each triples map: one for its logical table, unless that has no rules, and
// one for each join. Runs none of them. Throws LocatedError if the mapping does not match the
// database's schema.
std::vector<std::vector<MappedQuery>> PlanQueries(const Mapping& mapping, Database& database);

}  // namespace ingot::mapping
