#pragma once

// Turns the description logic expressions of --concept and --role into an R2RML mapping over the
// RM2 tables (docs/mapping.md, "Description logic").

#include <string>
#include <vector>

#include "loader/mapping/rm2/expression.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

// A named expression: the argument of --concept or --role.
struct Definition {
  // Parses "NAME=EXPRESSION" or "<IRI>=EXPRESSION". Throws UsageError, which shows the position.
  static Definition Parse(const std::string& text, ExpressionType type);

  std::string name;  // An IRI with its angle brackets, or any other text.
  std::string source;
  Expression expression;
};

// Returns an R2RML document that states the extensions as OWL assertions: rdf:type for a concept,
// and the role as the predicate for a role. `base` is prepended to all names.
std::string MappingOfDefinitions(const std::vector<Definition>& definitions,
                                 const std::string& base);

// Throws Error for a name that the database lacks, since a misspelled name would otherwise denote
// the empty set. Requires: all other queries have been passed to Database::Validate.
void ValidateNames(const std::vector<Definition>& definitions, Database& database);

}  // namespace ingot::mapping
