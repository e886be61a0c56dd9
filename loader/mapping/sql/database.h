#pragma once

// The read-only interface to a relational database, which SQLite, PostgreSQL and CSV implement.

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/error.h"
#include "base/job.h"
#include "loader/mapping/sql/value.h"
#include "loader/parse/input.h"

namespace ingot::mapping {

// The database rejected or aborted a query. The message is the database's own, without a location.
class SqlError : public Error {
 public:
  using Error::Error;
};

// A row is valid until the next one is read.
using SqlRow = std::span<const SqlValue>;

// The streamed result of a query. Not thread-safe.
class ResultSet {
 public:
  virtual ~ResultSet() = default;

  // Passes rows to `visit`. Returns true when `visit` returns false, and false once the database
  // has confirmed the end of the result. Throws SqlError and TooLargeForMemoryError.
  virtual bool Read(const std::function<bool(SqlRow)>& visit) = 0;
};

struct ForeignKey {
  std::vector<std::string> columns;
  std::string target;  // A TableSchema::name, unless the table is missing or not visible.
  std::vector<std::string> target_columns;
};

// A table or a view. Names are unquoted, as stored in the database's catalog.
struct TableSchema {
  std::string name;
  std::vector<std::string> primary_key;
  std::vector<ForeignKey> foreign_keys;
  // An SQL expression that is unique for each row. If a foreign key can refer to the table, the
  // expression has the same value for a row in every query.
  std::string row_identity;
};

// A read-only snapshot of a database.
class Database {
 public:
  virtual ~Database() = default;

  // Whether identifiers are case-insensitive, even if they are quoted.
  virtual bool ignores_case() const = 0;
  // Returns the tables and views that need no schema qualifier, sorted by name.
  virtual std::vector<TableSchema> Tables() = 0;
  // Returns the column names of a query without running it. Throws SqlError.
  virtual std::vector<std::string> ColumnsOf(const std::string& query) = 0;
  // Throws SqlError for every error in a SELECT that is detectable without running it. After such
  // an error, the database may reject all further queries.
  virtual void Validate(const std::string& query) { ColumnsOf(query); }

  // Runs a query. Thread-safe. Requires: every query was passed to ColumnsOf or Validate before the
  // first one is run, and the result does not outlive the database.
  virtual std::unique_ptr<ResultSet> Query(const std::string& query) = 0;
  // Declares that no more queries will be run.
  virtual void Close() {}

  // If two processes get the same fingerprint, the queries validated so far return the same rows in
  // the same order. Returns nothing if the database cannot guarantee that.
  virtual std::optional<uint64_t> Fingerprint() = 0;
  // Returns inputs without statements, which report the rows skipped in the tables used so far.
  virtual std::vector<Input> SkippedRowInputs() { return {}; }
  // Returns the paths of the files that make up the database.
  virtual std::vector<std::string> Paths() const { return {}; }
  // The number of entries in the database's folder that are not part of it.
  virtual uint64_t ignored_files() const { return 0; }
};

// Opens a read transaction, which holds the file's current state. Throws SqlError.
std::unique_ptr<Database> OpenSqlite(const std::string& path, Job& job);
// One connection exports a snapshot, which the connections for the queries import. Throws SqlError.
std::unique_ptr<Database> OpenPostgresql(const std::string& url, Job& job);

// Returns the TableSchema::row_identity for a SQLite table with these columns.
std::string SqliteRowIdentity(const std::vector<std::string>& columns);

// Reads all rows of a small result as strings. NULL becomes an empty string.
inline std::vector<std::vector<std::string>> ReadAllText(ResultSet& rows) {
  std::vector<std::vector<std::string>> texts;
  rows.Read([&](SqlRow row) {
    texts.emplace_back();
    for (const SqlValue& value : row) texts.back().emplace_back(value.text);
    return true;
  });
  return texts;
}

}  // namespace ingot::mapping
