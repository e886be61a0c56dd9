#pragma once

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

// The database refused or broke off a query. The message is its own, and names no place.
class SqlError : public Error {
 public:
  using Error::Error;
};

// Valid until the next row is read.
using Row = std::span<const Value>;

// The result of a query, as it streams in. One thread at a time.
class Rows {
 public:
  virtual ~Rows() = default;

  // Hands rows to `take` until that returns false. Returns false instead once the database has
  // confirmed that the last one was handed over. Throws SqlError and TooLargeForMemoryError.
  virtual bool Read(const std::function<bool(Row)>& take) = 0;
};

struct ForeignKey {
  std::vector<std::string> columns;
  std::string target;  // A TableSchema::name, unless the table is missing or out of sight.
  std::vector<std::string> target_columns;
};

// A table or a view. Names are as the database has them, without quotes.
struct TableSchema {
  std::string name;
  std::vector<std::string> primary_key;
  std::vector<ForeignKey> foreign_keys;
  // An SQL expression that tells its rows apart. Where a foreign key may lead to the table, it
  // gives a row the same value in every query.
  std::string row_identity;
};

// One state of a database, which is never written to.
class Database {
 public:
  virtual ~Database() = default;

  // Whether "a" and "A" are one name, even between quotes.
  virtual bool ignores_case() const = 0;
  // Those that need no schema in front of their name, in the order of their names.
  virtual std::vector<TableSchema> Tables() = 0;
  // The names of a query's columns, without running it. Throws SqlError.
  virtual std::vector<std::string> ColumnsOf(const std::string& query) = 0;
  // Throws SqlError for all that can be told to be wrong with a SELECT without running it. After
  // that, the database may refuse every query.
  virtual void Check(const std::string& query) { ColumnsOf(query); }

  // Thread-safe. Requires: before the first is run, ColumnsOf or Check was called for every query,
  // and the result does not outlive the database.
  virtual std::unique_ptr<Rows> Query(const std::string& query) = 0;
  // No more queries will be run.
  virtual void Close() {}

  // Where this is equal in two processes, the queries so far seen give the same rows in the same
  // order. Empty if that can't be told.
  virtual std::optional<uint64_t> Stamp() = 0;
  // They have no statements, but tell what the database itself left out of the tables so far seen.
  virtual std::vector<Input> Omissions() { return {}; }
  // The files that it is made of, and the number of those beside them that are no part of it.
  virtual std::vector<std::string> Paths() const { return {}; }
  virtual uint64_t passed_over() const { return 0; }
};

// All rows of a small result, with an empty string for NULL.
std::vector<std::vector<std::string>> TextsOf(Rows& rows);

}  // namespace ingot::mapping
