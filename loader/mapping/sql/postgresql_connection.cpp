#include "loader/mapping/sql/postgresql_connection.h"

#include <algorithm>

#include "base/thread.h"
#include "loader/mapping/sql/identifiers.h"
#include "loader/mapping/sql/libpq.h"

namespace ingot::mapping {
namespace {

using PgResult = std::unique_ptr<PGresult, void (*)(PGresult*)>;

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

}  // namespace

PostgresqlConnection::PostgresqlConnection(const std::string& url, const std::string& snapshot)
    : handle_(nullptr, Pq().PQfinish) {
  // The URL is parsed separately, because libpq's error message would echo it with its password.
  PQconninfoOption* const parsed = Pq().PQconninfoParse(url.c_str(), nullptr);
  if (parsed == nullptr) {
    throw SqlError("the URL has an unknown parameter, or a % that is not written as %25");
  }
  Pq().PQconninfoFree(parsed);

  // The URL overrides the parameters before "dbname". Keepalives detect a server that has vanished.
  const char* const names[] = {"fallback_application_name",
                               "connect_timeout",
                               "keepalives_idle",
                               "keepalives_interval",
                               "dbname",
                               "client_encoding",
                               nullptr};
  const char* const values[] = {"ingot", "30", "30", "10", url.c_str(), "UTF8", nullptr};
  // Connecting creates thread-local Kerberos data, whose destructor aborts if the thread ends while
  // the process is exiting, as a pool thread may. So connect on a thread that is joined right here.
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

void PostgresqlConnection::Execute(const std::string& sql) {
  RequireSuccess(handle_.get(), Pq().PQexec(handle_.get(), sql.c_str()));
}

std::vector<std::string> PostgresqlConnection::ColumnsOf(const std::string& query) {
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

std::unique_ptr<ResultSet> PostgresqlConnection::Query(const std::string& query) {
  return std::make_unique<PgResultSet>(handle_.get(), query);
}

}  // namespace ingot::mapping
