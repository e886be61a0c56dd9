#include "loader/mapping/sql/postgresql_connection.h"

#include <algorithm>
#include <thread>

#include "loader/mapping/sql/libpq.h"
#include "loader/mapping/sql/names.h"

namespace ingot::mapping {
namespace {

using PgResult = std::unique_ptr<PGresult, void (*)(PGresult*)>;

// A query streams for as long as the load takes, so the server's limits on time are lifted. But a
// wait for a lock may never end: its owner may be waiting for the first connection.
// Compiling a query of many steps to machine code takes far longer than running it. And a scan
// that joined another one half-way would number the rows of a view differently each time.
constexpr const char* kSettings =
    "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;"
    "SET LOCAL lock_timeout = '60s'; SET LOCAL standard_conforming_strings = on;"
    "SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = iso_8601; SET LOCAL TimeZone = 'UTC';"
    "SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex; SET LOCAL jit = off;"
    "SET LOCAL synchronize_seqscans = off";

// These numbers are fixed in the server's catalog. A domain arrives as its base type.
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

PgResult Succeeded(PGconn* connection, PGresult* given) {
  PgResult result(given, Pq().PQclear);
  if (Pq().PQresultStatus(given) != PGRES_COMMAND_OK) ThrowPgError(connection, given);
  return result;
}

class PgRows final : public Rows {
 public:
  PgRows(PGconn* connection, const std::string& query) : connection_(connection) {
    // Unlike the plainer call, this one refuses a second statement.
    if (pq_.PQsendQueryParams(connection, query.c_str(), 0, nullptr, nullptr, nullptr, nullptr,
                              0) == 0 ||
        pq_.PQsetSingleRowMode(connection) == 0) {
      ThrowPgError(connection);
    }
  }

  bool Read(const std::function<bool(Row)>& take) override {
    for (;;) {
      const PgResult result(pq_.PQgetResult(connection_), pq_.PQclear);
      const ExecStatusType status = pq_.PQresultStatus(result.get());
      if (status == PGRES_TUPLES_OK) break;
      if (status != PGRES_SINGLE_TUPLE) ThrowPgError(connection_, result.get());
      if (types_.empty()) LearnTypes(result.get());
      for (size_t i = 0; i < row_.size(); ++i) row_[i] = ValueAt(result.get(), static_cast<int>(i));
      if (!take(row_)) return true;
    }
    if (const PgResult more(pq_.PQgetResult(connection_), pq_.PQclear); more) {
      ThrowPgError(connection_, more.get());
    }
    return false;
  }

 private:
  void LearnTypes(const PGresult* result) {
    for (int i = 0; i < pq_.PQnfields(result); ++i) {
      types_.push_back(TypeOfOid(pq_.PQftype(result, i)));
    }
    row_.resize(types_.size());
    spaces_.resize(types_.size());
  }

  Value ValueAt(const PGresult* result, int column) {
    if (pq_.PQgetisnull(result, 0, column) != 0) return {};
    const std::span<char> text(pq_.PQgetvalue(result, 0, column),
                               pq_.PQgetlength(result, 0, column));
    if (types_[column] != SqlType::kBinary) {
      return ValueFromText(types_[column], {text.data(), text.size()}, spaces_[column]);
    }
    for (char& digit : text) digit = digit >= 'a' ? static_cast<char>(digit - 'a' + 'A') : digit;
    return {SqlType::kBinary, std::string_view(text.data(), text.size()).substr(2)};  // After "\x".
  }

  const Libpq& pq_ = Pq();
  PGconn* connection_;
  std::vector<SqlType> types_;
  std::vector<Value> row_;
  std::vector<std::string> spaces_;
};

}  // namespace

PostgresqlConnection::PostgresqlConnection(const std::string& url, const std::string& snapshot)
    : handle_(nullptr, Pq().PQfinish) {
  // libpq's own message would quote the URL.
  PQconninfoOption* const parsed = Pq().PQconninfoParse(url.c_str(), nullptr);
  if (parsed == nullptr) {
    throw SqlError("the URL has an unknown parameter, or a % that is not written as %25");
  }
  Pq().PQconninfoFree(parsed);

  // The URL overrides what stands before it. The probes find a server that vanished without a word.
  const char* const names[] = {"fallback_application_name",
                               "connect_timeout",
                               "keepalives_idle",
                               "keepalives_interval",
                               "dbname",
                               "client_encoding",
                               nullptr};
  const char* const values[] = {"ingot", "30", "30", "10", url.c_str(), "UTF8", nullptr};
  // Connecting gives the thread Kerberos data, whose destructor aborts if the thread ends while the
  // process exits, as a pool's threads may. So it is done on a thread that ends here.
  std::thread([&] { handle_.reset(Pq().PQconnectdbParams(names, values, 1)); }).join();
  if (Pq().PQstatus(handle_.get()) != CONNECTION_OK) ThrowPgError(handle_.get());
  Pq().PQsetNoticeProcessor(
      handle_.get(), [](void*, const char*) {}, nullptr);
  Execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  if (!snapshot.empty()) Execute("SET TRANSACTION SNAPSHOT " + SqlString(snapshot));
  Execute(kSettings);
}

void PostgresqlConnection::Execute(const std::string& sql) {
  Succeeded(handle_.get(), Pq().PQexec(handle_.get(), sql.c_str()));
}

std::vector<std::string> PostgresqlConnection::ColumnsOf(const std::string& query) {
  PGconn* const handle = handle_.get();
  Execute("SAVEPOINT describing");
  try {
    Succeeded(handle, Pq().PQprepare(handle, "", query.c_str(), 0, nullptr));
  } catch (const SqlError&) {
    if (Pq().PQstatus(handle) == CONNECTION_OK) Execute("ROLLBACK TO describing");
    throw;
  }
  const PgResult result = Succeeded(handle, Pq().PQdescribePrepared(handle, ""));
  // The locks stay, and keep out TRUNCATE and ALTER TABLE, from which no snapshot protects.
  Execute("RELEASE describing");
  std::vector<std::string> names(Pq().PQnfields(result.get()));
  for (size_t i = 0; i < names.size(); ++i) {
    names[i] = Pq().PQfname(result.get(), static_cast<int>(i));
  }
  return names;
}

std::unique_ptr<Rows> PostgresqlConnection::Query(const std::string& query) {
  return std::make_unique<PgRows>(handle_.get(), query);
}

}  // namespace ingot::mapping
