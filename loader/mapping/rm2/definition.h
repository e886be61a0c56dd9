#pragma once

#include <string>
#include <vector>

#include "loader/mapping/rm2/expression.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// What --concept and --role are given.
struct Definition {
  // For "NAME=EXPRESSION" or "<IRI>=EXPRESSION". Throws UsageError, which shows the place.
  static Definition Parse(const std::string& text, Sort sort);

  std::string name;  // An IRI with its angle brackets, or any other text.
  std::string source;
  Expression expression;
};

// An R2RML document that states their extensions as OWL's assertions: with rdf:type for a concept,
// and with a role as the predicate. Names of all kinds are put behind `base`.
std::string MappingOfDefinitions(const std::vector<Definition>& definitions,
                                 const std::string& base);

// A misspelt name would mean the empty set. Throws Error for one that the database lacks.
// Requires: the database has seen all other queries that it will run.
void CheckNames(const std::vector<Definition>& definitions, Database& database);

}  // namespace ingot::mapping
