// The Database implementation for SQLite.

#include <fmt/core.h>
#include <sqlite3.h>

#include "base/hash.h"
#include "base/mutex.h"
#include "base/path.h"
#include "loader/mapping/sql/identifiers.h"
#include "loader/mapping/sql/sqlite_connection.h"

namespace ingot::mapping {
namespace {

constexpr const char* kRowNumber = "row_number() OVER ()";

class Sqlite final : public Database {
 public:
  Sqlite(const std::string& path, Job& job)
      : path_(RealPath(path)), job_(job), first_(Begin()), fingerprint_(FileFingerprint()) {}

  bool ignores_case() const override { return true; }

  std::vector<TableSchema> Tables() override {
    std::vector<TableSchema> tables;
    for (const auto& row : first_->QueryText(
             "SELECT name, type FROM pragma_table_list WHERE schema = 'main' AND type <> 'shadow' "
             "AND substr(name, 1, 7) <> 'sqlite_' ORDER BY name")) {
      TableSchema& table = tables.emplace_back(TableSchema{.name = row[0]});
      table.row_identity = kRowNumber;
      if (row[1] != "table") continue;
      table.row_identity = SqliteRowIdentity(ColumnsWhere(table.name, "true"));
      table.primary_key = ColumnsWhere(table.name, "pk > 0");
      table.foreign_keys = ForeignKeysOf(table.name);
    }
    return tables;
  }

  std::vector<std::string> ColumnsOf(const std::string& query) override {
    return first_->ColumnsOf(query);
  }

  // Each concurrent query gets its own connection if a new one sees the same state. Otherwise the
  // queries share the first. Connections are reused, because each must parse the entire schema.
  std::unique_ptr<ResultSet> Query(const std::string& query) override {
    const MutexLock lock(mutex_);
    if (first_.use_count() == 1) return first_->Query(query);
    for (const std::shared_ptr<SqliteConnection>& other : extra_connections_) {
      if (other.use_count() == 1) return other->Query(query);
    }
    if (fingerprint_ && fingerprint_ == FileFingerprint()) {
      std::shared_ptr<SqliteConnection> own = Begin();
      if (fingerprint_ == FileFingerprint())
        return extra_connections_.emplace_back(std::move(own))->Query(query);
    }
    return first_->Query(query);
  }

  std::optional<uint64_t> Fingerprint() override {
    return first_->is_nondeterministic() ? std::nullopt : fingerprint_;
  }

  std::vector<std::string> Paths() const override { return {path_, path_ + "-wal"}; }

 private:
  std::shared_ptr<SqliteConnection> Begin() const {
    auto connection =
        std::make_shared<SqliteConnection>(path_, SqliteConnection::Mode::kRead, job_);
    connection->Execute("BEGIN; SELECT count(*) FROM sqlite_master");
    return connection;
  }

  // While a transaction is open, the file holds the transaction's state unless a write-ahead log
  // has content. The SQLite version is included, because it may affect the order of rows.
  std::optional<uint64_t> FileFingerprint() const {
    const std::optional<FileInfo> log = job_.files().Stat(path_ + "-wal");
    const std::optional<FileInfo> file = job_.files().Stat(path_);
    if (!file || (log && log->bytes > 0)) return std::nullopt;
    return Checksum(fmt::format("{} {} {} {}", file->inode, file->bytes, file->modified_ns,
                                sqlite3_libversion()));
  }

  std::vector<std::string> ColumnsWhere(const std::string& table, std::string_view condition) {
    std::vector<std::string> names;
    for (auto& row : first_->QueryText(
             fmt::format("SELECT name FROM pragma_table_xinfo({}) WHERE {} ORDER BY pk, cid",
                         SqlString(table), condition))) {
      names.push_back(std::move(row[0]));
    }
    return names;
  }

  std::vector<ForeignKey> ForeignKeysOf(const std::string& table) {
    std::vector<ForeignKey> keys;
    for (const auto& row : first_->QueryText(
             fmt::format(R"(SELECT k.seq, k."from", coalesce(t.name, k."table"), k."to")"
                         " FROM pragma_foreign_key_list({}) AS k LEFT JOIN sqlite_master AS t"
                         R"( ON t.type = 'table' AND t.name = k."table" COLLATE NOCASE)"
                         " ORDER BY k.id DESC, k.seq",
                         SqlString(table)))) {
      if (row[0] == "0") keys.push_back({.target = row[2]});
      keys.back().columns.push_back(row[1]);
      if (!row[3].empty()) keys.back().target_columns.push_back(row[3]);
    }
    for (ForeignKey& key : keys) {
      if (key.target_columns.empty()) key.target_columns = ColumnsWhere(key.target, "pk > 0");
    }
    return keys;
  }

  std::string path_;
  Job& job_;
  std::shared_ptr<SqliteConnection> first_;
  std::optional<uint64_t> fingerprint_;
  Mutex mutex_;
  std::vector<std::shared_ptr<SqliteConnection>> extra_connections_ GUARDED_BY(mutex_);
};

}  // namespace

std::unique_ptr<Database> OpenSqlite(const std::string& path, Job& job) {
  return std::make_unique<Sqlite>(path, job);
}

std::string SqliteRowIdentity(const std::vector<std::string>& columns) {
  // A column with one of these names hides that alias of the row id.
  for (const char* name : {"rowid", "_rowid_", "oid"}) {
    if (!FindColumn(columns, name, NameCase::kIgnored)) return name;
  }
  return kRowNumber;
}

}  // namespace ingot::mapping
