#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "loader/mapping/sql/database.h"

struct pg_conn;

namespace ingot::mapping {

// A read-only transaction, in which the server spells values the same whatever its settings.
// Failures throw SqlError, without the password. One thread at a time.
class PostgresqlConnection {
 public:
  // Sees what the exported `snapshot` does, or if that is empty, the present.
  PostgresqlConnection(const std::string& url, const std::string& snapshot);

  // After a failure the transaction goes on.
  std::vector<std::string> ColumnsOf(const std::string& query);
  // The connection must outlive the result, and is free again only once that is read to its end.
  std::unique_ptr<Rows> Query(const std::string& query);

 private:
  void Execute(const std::string& sql);

  std::unique_ptr<pg_conn, void (*)(pg_conn*)> handle_;
};

}  // namespace ingot::mapping
