#pragma once

// One connection to a SQLite database.

#include <memory>
#include <string>
#include <vector>

#include "base/mutex.h"
#include "loader/mapping/sql/database.h"

struct sqlite3;
struct sqlite3_stmt;

namespace ingot::mapping {

// Not thread-safe, except that different threads may use its result sets. Failures throw SqlError.
class SqliteConnection : public std::enable_shared_from_this<SqliteConnection> {
 public:
  using Prepared = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;
  enum class Mode { kRead, kCreate };

  // The page cache uses the memory that the parse budget allows for decompressing one input.
  SqliteConnection(const std::string& path, Mode mode, Job& job);

  void Execute(const std::string& sql);
  std::vector<std::string> ColumnsOf(const std::string& query);
  // Requires: a shared_ptr owns the connection.
  std::unique_ptr<ResultSet> Query(const std::string& query);
  std::vector<std::vector<std::string>> QueryText(const std::string& query);

  Prepared Prepare(const std::string& sql);
  // Runs `statement` with `values` as its parameters. An empty value is bound as NULL.
  void Run(sqlite3_stmt& statement, std::span<const std::string_view> values);

  // Whether any statement prepared so far calls a random or date function.
  bool is_nondeterministic() const { return is_nondeterministic_; }

 private:
  class Result;

  [[noreturn]] void ThrowLastError() const;
  static int OnAuthorize(void* self, int action, const char*, const char* function, const char*,
                         const char*);
  static int ShouldInterrupt(void* self);

  Progress& progress_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  Mutex mutex_;  // Serializes the result sets' use of handle_ and since_read_.
  Stopwatch since_read_;
  bool is_nondeterministic_ = false;
};

}  // namespace ingot::mapping
