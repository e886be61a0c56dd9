#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "loader/mapping/csv/table_reader.h"
#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

bool IsCsvName(std::string_view name);

// A CSV file, or a folder of them, as a database with one table of text for each. The first query
// copies those that are needed into a temporary SQLite database, and treats bad rows as `on_error`
// says. Throws Error.
std::unique_ptr<Database> OpenCsv(const std::string& path, const CsvOptions& options,
                                  OnError on_error, Job& job);

}  // namespace ingot::mapping
