#pragma once

#include <string>

#include "loader/mapping/rm2/expression.h"

namespace ingot::mapping {

// A query over the tables of configs/rm2/schema.sql, for SQLite and PostgreSQL alike. It gives the
// names of a concept's individuals in the column "a", or those of a role's pairs in "a" and "b",
// each row once.
std::string ExtensionQuery(const Expression& expression);

}  // namespace ingot::mapping
