#pragma once

// Stores the errors of bad CSV rows in a table of the temporary database, because their number is
// unbounded. The load later reads them back as the errors of an input.

#include <memory>
#include <string>

#include "loader/mapping/sql/sqlite_connection.h"

namespace ingot::mapping {

void CreateBadRowTable(SqliteConnection& writer);
void AddBadRow(SqliteConnection& writer, const std::string& table, const Diagnostic& diagnostic);

// Returns a reader that yields no statements, only the errors of `table` and its blank row count.
std::unique_ptr<StatementReader> ReadBadRows(Database& database, const std::string& table,
                                             uint64_t blank_rows, const ReadOptions& options);

}  // namespace ingot::mapping
