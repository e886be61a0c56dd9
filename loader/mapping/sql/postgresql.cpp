#include "loader/mapping/sql/postgresql.h"

#include <map>
#include <mutex>

#include "loader/mapping/sql/postgresql_connection.h"

namespace ingot::mapping {
namespace {

// With those for TLS, Kerberos and LDAP.
constexpr uint64_t kLibraryBytes = 8 * kMiB;

// A partition's rows are its parent's. A row's place, its ctid, is unique only within one table.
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
        snapshot_(TextsOf(*first_->Query("SELECT pg_export_snapshot()")).at(0).at(0)) {}

  bool ignores_case() const override { return false; }

  std::vector<TableSchema> Tables() override {
    std::vector<TableSchema> tables;
    std::map<std::string, size_t> places;
    for (const auto& row : TextsOf(*first_->Query(kTablesQuery))) {
      places[row[0]] = tables.size();
      tables.push_back({.name = row[1], .row_identity = row[2]});
    }
    for (const auto& row : TextsOf(*first_->Query(kKeysQuery))) {
      if (!places.contains(row[0])) continue;
      TableSchema& table = tables[places[row[0]]];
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

  // Permissions are looked at only once there is a plan. They may be given for single columns, so
  // this is no part of ColumnsOf, which is asked about whole tables.
  void Check(const std::string& query) override {
    first_->Query("EXPLAIN " + query)->Read([](Row) { return true; });
  }

  std::unique_ptr<Rows> Query(const std::string& query) override {
    return std::make_unique<Lease>(*this, query);
  }

  void Close() override {
    const std::lock_guard lock(mutex_);
    idle_.clear();
    first_.reset();
  }

  // A snapshot ends with its process.
  std::optional<uint64_t> Stamp() override { return std::nullopt; }

 private:
  // Has a connection to itself, which goes back to the idle ones only if the query ran to its end.
  class Lease final : public Rows {
   public:
    Lease(Postgresql& database, const std::string& query)
        : database_(database), connection_(database.Take()), rows_(connection_->Query(query)) {}

    bool Read(const std::function<bool(Row)>& take) override {
      if (rows_->Read(take)) return true;
      const std::lock_guard lock(database_.mutex_);
      database_.idle_.push_back(std::move(connection_));
      return false;
    }

   private:
    Postgresql& database_;
    std::unique_ptr<PostgresqlConnection> connection_;
    std::unique_ptr<Rows> rows_;
  };

  std::unique_ptr<PostgresqlConnection> Take() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return std::make_unique<PostgresqlConnection>(url_, snapshot_);
    std::unique_ptr<PostgresqlConnection> connection = std::move(idle_.back());
    idle_.pop_back();
    return connection;
  }

  std::string url_;
  std::unique_ptr<PostgresqlConnection> first_;
  std::string snapshot_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<PostgresqlConnection>> idle_;
};

}  // namespace

std::unique_ptr<Database> OpenPostgresql(const std::string& url, Job& job) {
  job.ReserveMemory(kLibraryBytes, "PostgreSQL's client library");
  return std::make_unique<Postgresql>(url);
}

}  // namespace ingot::mapping
