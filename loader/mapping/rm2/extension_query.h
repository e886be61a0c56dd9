#pragma once

// Translates a description logic expression to the SQL query that computes its extension.

#include <string>

#include "loader/mapping/rm2/expression.h"

namespace ingot::mapping {

// The query reads the tables of configs/rm2/schema.sql, and runs on both SQLite and PostgreSQL. It
// returns distinct rows: the names of a concept's individuals in the column "a", or those of a
// role's pairs in "a" and "b".
std::string ExtensionQuery(const Expression& expression);

}  // namespace ingot::mapping
