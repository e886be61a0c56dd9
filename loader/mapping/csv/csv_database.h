#pragma once

// Presents CSV files as a Database, by importing them into a temporary SQLite database.

#include <memory>
#include <string>
#include <string_view>

#include "loader/mapping/csv/table_reader.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

bool IsCsvName(std::string_view name);

// `path` is a CSV file or a folder of them. Each file becomes a table of TEXT columns. The first
// query imports the tables that any query needs, and handles bad rows according to `on_error`.
// Throws Error.
std::unique_ptr<Database> OpenCsv(const std::string& path, const CsvOptions& options,
                                  OnError on_error, Job& job);

}  // namespace ingot::mapping
