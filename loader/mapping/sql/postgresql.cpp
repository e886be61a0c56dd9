#include "loader/mapping/sql/postgresql.h"

#include <map>

#include "base/mutex.h"
#include "loader/mapping/sql/postgresql_connection.h"

namespace ingot::mapping {
namespace {

// The memory for libpq and its TLS, Kerberos and LDAP libraries.
constexpr uint64_t kLibraryBytes = 8 * kMiB;

// Partitions are omitted, because their parent has their rows. A ctid is unique only within one
// physical table, so a table with children also needs the tableoid.
constexpr const char* kTablesQuery = R"(
  SELECT c.oid, c.relname,
         CASE WHEN c.relkind IN ('v', 'f') THEN 'row_number() OVER ()'
              WHEN c.relhassubclass THEN 'concat(tableoid::regclass, ctid)' ELSE 'ctid' END
  FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
    AND n.nspname NOT IN ('pg_catalog', 'information_schema') AND pg_table_is_visible(c.oid)
    AND NOT EXISTS (SELECT FROM pg_depend
                    WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
  ORDER BY c.relname COLLATE "C")";

constexpr const char* kKeysQuery = R"(
  SELECT k.conrelid, k.contype, u.place, a.attname, b.attname,
         CASE WHEN pg_table_is_visible(t.oid) THEN t.relname::text ELSE t.oid::regclass::text END
  FROM pg_constraint AS k
  CROSS JOIN unnest(k.conkey, k.confkey) WITH ORDINALITY AS u (own, other, place)
  JOIN pg_attribute AS a ON a.attrelid = k.conrelid AND a.attnum = u.own
  LEFT JOIN pg_attribute AS b ON b.attrelid = k.confrelid AND b.attnum = u.other
  LEFT JOIN pg_class AS t ON t.oid = k.confrelid
  WHERE k.contype IN ('p', 'f') AND k.conparentid = 0
  ORDER BY k.conname COLLATE "C", k.oid, u.place)";

class Postgresql final : public Database {
 public:
  explicit Postgresql(const std::string& url)
      : url_(url),
        first_(std::make_unique<PostgresqlConnection>(url, "")),
        snapshot_(ReadAllText(*first_->Query("SELECT pg_export_snapshot()")).at(0).at(0)) {}

  bool ignores_case() const override { return false; }

  std::vector<TableSchema> Tables() override {
    std::vector<TableSchema> tables;
    std::map<std::string, size_t> indexes;
    for (const auto& row : ReadAllText(*first_->Query(kTablesQuery))) {
      indexes[row[0]] = tables.size();
      tables.push_back({.name = row[1], .row_identity = row[2]});
    }
    for (const auto& row : ReadAllText(*first_->Query(kKeysQuery))) {
      if (!indexes.contains(row[0])) continue;
      TableSchema& table = tables[indexes[row[0]]];
      if (row[1] == "p") {
        table.primary_key.push_back(row[3]);
        continue;
      }
      if (row[2] == "1") table.foreign_keys.push_back({.target = row[5]});
      table.foreign_keys.back().columns.push_back(row[3]);
      table.foreign_keys.back().target_columns.push_back(row[4]);
    }
    return tables;
  }

  std::vector<std::string> ColumnsOf(const std::string& query) override {
    return first_->ColumnsOf(query);
  }

  // Permissions are checked only when a query is planned. They may be granted per column, so this
  // check cannot be in ColumnsOf, which is called for entire tables.
  void Validate(const std::string& query) override {
    first_->Query("EXPLAIN " + query)->Read([](SqlRow) { return true; });
  }

  std::unique_ptr<ResultSet> Query(const std::string& query) override {
    return std::make_unique<PooledResult>(*this, query);
  }

  void Close() override {
    const MutexLock lock(mutex_);
    idle_.clear();
    first_.reset();
  }

  // A snapshot does not survive this process, so another process cannot read the same rows.
  std::optional<uint64_t> Fingerprint() override { return std::nullopt; }

 private:
  // Has exclusive use of a connection, and returns it to the pool only if the query completes.
  class PooledResult final : public ResultSet {
   public:
    PooledResult(Postgresql& database, const std::string& query)
        : database_(database),
          connection_(database.AcquireConnection()),
          rows_(connection_->Query(query)) {}

    bool Read(const std::function<bool(SqlRow)>& visit) override {
      if (rows_->Read(visit)) return true;
      const MutexLock lock(database_.mutex_);
      database_.idle_.push_back(std::move(connection_));
      return false;
    }

   private:
    Postgresql& database_;
    std::unique_ptr<PostgresqlConnection> connection_;
    std::unique_ptr<ResultSet> rows_;
  };

  std::unique_ptr<PostgresqlConnection> AcquireConnection() {
    const MutexLock lock(mutex_);
    if (idle_.empty()) return std::make_unique<PostgresqlConnection>(url_, snapshot_);
    std::unique_ptr<PostgresqlConnection> connection = std::move(idle_.back());
    idle_.pop_back();
    return connection;
  }

  std::string url_;
  std::unique_ptr<PostgresqlConnection> first_;
  std::string snapshot_;
  Mutex mutex_;
  std::vector<std::unique_ptr<PostgresqlConnection>> idle_ GUARDED_BY(mutex_);
};

}  // namespace

std::unique_ptr<Database> OpenPostgresql(const std::string& url, Job& job) {
  job.ReserveMemory(kLibraryBytes, "PostgreSQL's client library");
  return std::make_unique<Postgresql>(url);
}

}  // namespace ingot::mapping
