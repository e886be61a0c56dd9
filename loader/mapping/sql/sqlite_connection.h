#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "loader/mapping/sql/database.h"

struct sqlite3;
struct sqlite3_stmt;

namespace ingot::mapping {

// Failures throw SqlError. Only the Rows that it gives may be used by several threads.
class SqliteConnection : public std::enable_shared_from_this<SqliteConnection> {
 public:
  using Prepared = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;
  enum class Mode { kRead, kCreate };

  // Its cache takes the share of the job's memory that a decompressor would have for an input.
  SqliteConnection(const std::string& path, Mode mode, Job& job);

  void Execute(const std::string& sql);
  std::vector<std::string> ColumnsOf(const std::string& query);
  // Requires: a shared_ptr owns the connection.
  std::unique_ptr<Rows> Query(const std::string& query);
  std::vector<std::vector<std::string>> Texts(const std::string& query);

  Prepared Prepare(const std::string& sql);
  // Runs `statement` with these values for its parameters, and NULL for an empty one.
  void Run(sqlite3_stmt& statement, std::span<const std::string_view> values);

  // Of the statements prepared so far.
  bool uses_chance_or_clock() const { return uses_chance_or_clock_; }

 private:
  class Result;

  [[noreturn]] void Fail() const;
  static int Notice(void* self, int action, const char*, const char* function, const char*,
                    const char*);
  static int IsOverdue(void* self);

  Progress& progress_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  std::mutex mutex_;
  Stopwatch since_asked_;
  bool uses_chance_or_clock_ = false;
};

}  // namespace ingot::mapping
