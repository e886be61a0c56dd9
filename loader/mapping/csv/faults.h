#pragma once

// There may be any number of bad rows. So they wait in a table of the temporary database, until the
// load reads them as the problems of an input.

#include <memory>
#include <string>

#include "loader/mapping/sql/sqlite_connection.h"

namespace ingot::mapping {

void CreateFaultTable(SqliteConnection& writer);
void AddFault(SqliteConnection& writer, const std::string& table, const Diagnostic& problem);

// Gives the problems of `table`, and the count of its blank rows.
std::unique_ptr<StatementReader> ReadFaults(Database& database, const std::string& table,
                                            uint64_t blank_rows, const ReadOptions& options);

}  // namespace ingot::mapping
