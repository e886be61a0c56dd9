// The Database implementation for PostgreSQL.

#include <algorithm>
#include <map>

#include "base/mutex.h"
#include "base/thread.h"
#include "loader/mapping/sql/database.h"
#include "loader/mapping/sql/identifiers.h"
#include "loader/mapping/sql/libpq.h"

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

// A query streams for as long as the load takes, so the server's timeouts are disabled. Lock waits
// are limited, because the lock's holder may itself be waiting for the first connection.
// JIT compilation of a query with many steps takes far longer than running it. Synchronized scans
// start in the middle of a table, so they would number the rows of a view differently each time.
constexpr const char* kSettings =
    "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;"
    "SET LOCAL lock_timeout = '60s'; SET LOCAL standard_conforming_strings = on;"
    "SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = iso_8601; SET LOCAL TimeZone = 'UTC';"
    "SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex; SET LOCAL jit = off;"
    "SET LOCAL synchronize_seqscans = off";

using PgResult = std::unique_ptr<PGresult, void (*)(PGresult*)>;

// These OIDs are fixed in the server's catalog. The server reports a domain as its base type.
SqlType TypeOfOid(Oid type) {
  constexpr std::pair<Oid, SqlType> kTypes[] = {
      {16, SqlType::kBoolean},    {17, SqlType::kBinary},     {20, SqlType::kInteger},
      {21, SqlType::kInteger},    {23, SqlType::kInteger},    {700, SqlType::kDouble},
      {701, SqlType::kDouble},    {1082, SqlType::kDate},     {1083, SqlType::kTime},
      {1114, SqlType::kDateTime}, {1184, SqlType::kDateTime}, {1266, SqlType::kTime},
      {1700, SqlType::kDecimal}};
  const auto* const found = std::ranges::find(kTypes, type, &std::pair<Oid, SqlType>::first);
  return found == std::end(kTypes) ? SqlType::kString : found->second;
}

[[noreturn]] void ThrowPgError(PGconn* connection, const PGresult* result = nullptr) {
  const char* const cause = Pq().PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
  std::string message;
  for (const char c :
       std::string_view(cause != nullptr ? cause : Pq().PQerrorMessage(connection))) {
    if (c != '\t') message += c == '\n' ? ' ' : c;
  }
  message.resize(message.find_last_not_of(' ') + 1);
  if (const char* const hint = Pq().PQresultErrorField(result, PG_DIAG_MESSAGE_HINT)) {
    message.append(". ").append(hint);
  }
  throw SqlError(message);
}

PgResult RequireSuccess(PGconn* connection, PGresult* raw_result) {
  PgResult result(raw_result, Pq().PQclear);
  if (Pq().PQresultStatus(raw_result) != PGRES_COMMAND_OK) ThrowPgError(connection, raw_result);
  return result;
}

class PgResultSet final : public ResultSet {
 public:
  PgResultSet(PGconn* connection, const std::string& query) : connection_(connection) {
    // Unlike PQsendQuery, this function rejects a second statement.
    if (pq_.PQsendQueryParams(connection, query.c_str(), 0, nullptr, nullptr, nullptr, nullptr,
                              0) == 0 ||
        pq_.PQsetSingleRowMode(connection) == 0) {
      ThrowPgError(connection);
    }
  }

  bool Read(const std::function<bool(SqlRow)>& visit) override {
    for (;;) {
      const PgResult result(pq_.PQgetResult(connection_), pq_.PQclear);
      const ExecStatusType status = pq_.PQresultStatus(result.get());
      if (status == PGRES_TUPLES_OK) break;
      if (status != PGRES_SINGLE_TUPLE) ThrowPgError(connection_, result.get());
      if (types_.empty()) ReadColumnTypes(result.get());
      for (size_t i = 0; i < row_.size(); ++i) row_[i] = ValueAt(result.get(), static_cast<int>(i));
      if (!visit(row_)) return true;
    }
    if (const PgResult more(pq_.PQgetResult(connection_), pq_.PQclear); more) {
      ThrowPgError(connection_, more.get());
    }
    return false;
  }

 private:
  void ReadColumnTypes(const PGresult* result) {
    for (int i = 0; i < pq_.PQnfields(result); ++i) {
      types_.push_back(TypeOfOid(pq_.PQftype(result, i)));
    }
    row_.resize(types_.size());
    buffers_.resize(types_.size());
  }

  SqlValue ValueAt(const PGresult* result, int column) {
    if (pq_.PQgetisnull(result, 0, column) != 0) return {};
    const std::span<char> text(pq_.PQgetvalue(result, 0, column),
                               pq_.PQgetlength(result, 0, column));
    if (types_[column] != SqlType::kBinary) {
      return ValueFromText(types_[column], {text.data(), text.size()}, buffers_[column]);
    }
    for (char& digit : text) digit = digit >= 'a' ? static_cast<char>(digit - 'a' + 'A') : digit;
    // Skip the prefix "\x".
    return {SqlType::kBinary, std::string_view(text.data(), text.size()).substr(2)};
  }

  const Libpq& pq_ = Pq();
  PGconn* connection_;
  std::vector<SqlType> types_;
  std::vector<SqlValue> row_;
  std::vector<std::string> buffers_;
};

// Holds a read-only transaction, in which value formats do not depend on the server's settings.
// Failures throw SqlError, whose message never contains the password. Not thread-safe.
class PostgresqlConnection {
 public:
  // Imports the exported `snapshot`, or takes a new snapshot if that is empty.
  PostgresqlConnection(const std::string& url, const std::string& snapshot)
      : handle_(nullptr, Pq().PQfinish) {
    // The URL is parsed separately, because libpq's error message would echo it with its password.
    PQconninfoOption* const parsed = Pq().PQconninfoParse(url.c_str(), nullptr);
    if (parsed == nullptr) {
      throw SqlError("the URL has an unknown parameter, or a % that is not written as %25");
    }
    Pq().PQconninfoFree(parsed);

    // The URL overrides the parameters before "dbname". Keepalives detect a lost server.
    const char* const names[] = {"fallback_application_name",
                                 "connect_timeout",
                                 "keepalives_idle",
                                 "keepalives_interval",
                                 "dbname",
                                 "client_encoding",
                                 nullptr};
    const char* const values[] = {"ingot", "30", "30", "10", url.c_str(), "UTF8", nullptr};
    // Connecting creates thread-local Kerberos data, whose destructor aborts if the thread ends
    // while the process is exiting, as a pool thread may. So a short-lived thread connects.
    {
      const Thread connector([&] { handle_.reset(Pq().PQconnectdbParams(names, values, 1)); });
    }
    if (Pq().PQstatus(handle_.get()) != CONNECTION_OK) ThrowPgError(handle_.get());
    Pq().PQsetNoticeProcessor(
        handle_.get(), [](void*, const char*) {}, nullptr);
    Execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    if (!snapshot.empty()) Execute("SET TRANSACTION SNAPSHOT " + SqlString(snapshot));
    Execute(kSettings);
  }

  // The transaction remains usable after a failure.
  std::vector<std::string> ColumnsOf(const std::string& query) {
    PGconn* const handle = handle_.get();
    Execute("SAVEPOINT describing");
    try {
      RequireSuccess(handle, Pq().PQprepare(handle, "", query.c_str(), 0, nullptr));
    } catch (const SqlError&) {
      if (Pq().PQstatus(handle) == CONNECTION_OK) Execute("ROLLBACK TO describing");
      throw;
    }
    const PgResult result = RequireSuccess(handle, Pq().PQdescribePrepared(handle, ""));
    // The table locks are retained. They block TRUNCATE and ALTER TABLE, which a snapshot does not.
    Execute("RELEASE describing");
    std::vector<std::string> names(Pq().PQnfields(result.get()));
    for (size_t i = 0; i < names.size(); ++i) {
      names[i] = Pq().PQfname(result.get(), static_cast<int>(i));
    }
    return names;
  }

  // The connection must outlive the result, and is busy until the result has been read to its end.
  std::unique_ptr<ResultSet> Query(const std::string& query) {
    return std::make_unique<PgResultSet>(handle_.get(), query);
  }

 private:
  void Execute(const std::string& sql) {
    RequireSuccess(handle_.get(), Pq().PQexec(handle_.get(), sql.c_str()));
  }

  std::unique_ptr<PGconn, void (*)(PGconn*)> handle_;
};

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
