#pragma once

// One libpq connection to a PostgreSQL server.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "loader/mapping/sql/database.h"

struct pg_conn;

namespace ingot::mapping {

// Holds a read-only transaction, in which value formats do not depend on the server's settings.
// Failures throw SqlError, whose message never contains the password. Not thread-safe.
class PostgresqlConnection {
 public:
  // Imports the exported `snapshot`, or takes a new snapshot if that is empty.
  PostgresqlConnection(const std::string& url, const std::string& snapshot);

  // The transaction remains usable after a failure.
  std::vector<std::string> ColumnsOf(const std::string& query);
  // The connection must outlive the result, and is busy until the result has been read to its end.
  std::unique_ptr<ResultSet> Query(const std::string& query);

 private:
  void Execute(const std::string& sql);

  std::unique_ptr<pg_conn, void (*)(pg_conn*)> handle_;
};

}  // namespace ingot::mapping
