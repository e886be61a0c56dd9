#include "loader/mapping/sql/sqlite_connection.h"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>

#include "base/path.h"
#include "loader/mapping/sql/identifiers.h"
#include "loader/parse/budget.h"

namespace ingot::mapping {
namespace {

constexpr int kLockWaitMilliseconds = 30'000;
constexpr int kStepsBetweenChecks = 100'000;
// An interrupted query must start over, so it may finish its batch for this long despite a stop.
constexpr double kInterruptGraceSeconds = 1;

constexpr std::string_view kNondeterministicFunctions[] = {
    "random",   "randomblob", "date",         "time",         "datetime",         "julianday",
    "strftime", "unixepoch",  "current_date", "current_time", "current_timestamp"};

// SQLite stores a value as an integer, real, text or blob, whatever type its column declares. The
// declared type is used only to recognize the types that SQLite lacks.
SqlType DeclaredType(const char* declaration) {
  std::string name = ToLowerAscii(declaration == nullptr ? "" : declaration);
  name.resize(std::min(name.find_first_of(" ("), name.size()));
  if (name == "boolean" || name == "bool") return SqlType::kBoolean;
  if (name == "decimal" || name == "numeric" || name == "dec") return SqlType::kDecimal;
  if (name == "date" || name == "datetime" || name.starts_with("timestamp")) return SqlType::kDate;
  return name == "time" || name == "timetz" ? SqlType::kTime : SqlType::kString;
}

SqlValue ValueOf(sqlite3_value* value, SqlType declared, std::string& buffer) {
  const auto bytes = [&](const void* start) {
    return std::string_view(static_cast<const char*>(start), sqlite3_value_bytes(value));
  };
  switch (sqlite3_value_type(value)) {
    case SQLITE_INTEGER: {
      const int64_t number = sqlite3_value_int64(value);
      if (declared == SqlType::kBoolean && (number == 0 || number == 1)) {
        return {declared, number == 0 ? "false" : "true"};
      }
      const SqlValue integer = IntegerValue(number, buffer);
      return declared == SqlType::kDecimal ? SqlValue{declared, integer.text} : integer;
    }
    case SQLITE_FLOAT:
      return (declared == SqlType::kDecimal ? DecimalValue : DoubleValue)(
          sqlite3_value_double(value), buffer);
    case SQLITE_TEXT:
      return ValueFromText(declared, bytes(sqlite3_value_text(value)), buffer);
    case SQLITE_BLOB:
      return BinaryValue(bytes(sqlite3_value_blob(value)), buffer);
    default:
      return {};
  }
}

}  // namespace

class SqliteConnection::Result final : public ResultSet {
 public:
  Result(std::shared_ptr<SqliteConnection> connection, const std::string& query)
      : connection_(std::move(connection)), statement_(nullptr, sqlite3_finalize) {
    const MutexLock lock(connection_->mutex_);
    statement_ = connection_->Prepare(query);
    for (int i = 0; i < sqlite3_column_count(statement_.get()); ++i) {
      declared_.push_back(DeclaredType(sqlite3_column_decltype(statement_.get(), i)));
    }
    row_.resize(declared_.size());
    buffers_.resize(declared_.size());
  }

  ~Result() override {
    const MutexLock lock(connection_->mutex_);
    statement_.reset();
    sqlite3_db_release_memory(connection_->handle_.get());
  }

  bool Read(const std::function<bool(SqlRow)>& visit) override {
    const MutexLock lock(connection_->mutex_);
    connection_->since_read_.Restart();
    do {
      const int status = sqlite3_step(statement_.get());
      if (status == SQLITE_DONE) return false;
      if (status != SQLITE_ROW) connection_->ThrowLastError();
      for (size_t i = 0; i < row_.size(); ++i) {
        if (buffers_[i].capacity() > kMiB / 16) std::string().swap(buffers_[i]);
        row_[i] = ValueOf(sqlite3_column_value(statement_.get(), static_cast<int>(i)), declared_[i],
                          buffers_[i]);
      }
    } while (visit(row_));
    return true;
  }

 private:
  std::shared_ptr<SqliteConnection> connection_;
  Prepared statement_;
  std::vector<SqlType> declared_;
  std::vector<SqlValue> row_;
  std::vector<std::string> buffers_;
};

SqliteConnection::SqliteConnection(const std::string& path, Mode mode, Job& job)
    : progress_(job.progress()), handle_(nullptr, sqlite3_close) {
  const int access =
      mode == Mode::kRead ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  sqlite3* handle = nullptr;
  // The path is made absolute, so that it cannot be interpreted as a URI or as ":memory:".
  const int status =
      sqlite3_open_v2(RealPath(path).c_str(), &handle, access | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  if (status != SQLITE_OK) ThrowLastError();
  sqlite3_busy_timeout(handle, kLockWaitMilliseconds);
  // By default, SQLite reads a misspelled "column" as a string literal.
  sqlite3_db_config(handle, SQLITE_DBCONFIG_DQS_DML, 0, nullptr);
  sqlite3_set_authorizer(handle, OnAuthorize, this);
  sqlite3_progress_handler(handle, kStepsBetweenChecks, ShouldInterrupt, this);

  const ParseBudget budget(job, SIZE_MAX);
  sqlite3_limit(handle, SQLITE_LIMIT_LENGTH, static_cast<int>(budget.max_statement_bytes));
  // Each automatic index has its own cache too. All caches shrink to stay within this limit.
  sqlite3_soft_heap_limit64(static_cast<int64_t>(budget.open_inputs * budget.input_bytes * 3 / 4));
  Execute(fmt::format("PRAGMA cache_size = -{}", budget.input_bytes / 2 / kKiB));
  if (job.temp().empty()) return;
  MakeDirectories(job.files(), job.temp());
  // The setting is process-wide, and must not be written while other connections are in use.
  const std::string temp = RealPath(job.temp());
  if (sqlite3_temp_directory == nullptr || temp != sqlite3_temp_directory) {
    Execute("PRAGMA temp_store_directory = " + SqlString(temp));
  }
}

void SqliteConnection::Execute(const std::string& sql) {
  if (sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK)
    ThrowLastError();
}

SqliteConnection::Prepared SqliteConnection::Prepare(const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  const char* rest = nullptr;
  if (sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &statement, &rest) != SQLITE_OK)
    ThrowLastError();
  Prepared prepared(statement, sqlite3_finalize);
  if (statement == nullptr || rest != sql.data() + sql.size()) {
    throw SqlError("expected exactly one SQL statement");
  }
  return prepared;
}

std::vector<std::string> SqliteConnection::ColumnsOf(const std::string& query) {
  const Prepared statement = Prepare(query);
  std::vector<std::string> names(sqlite3_column_count(statement.get()));
  for (size_t i = 0; i < names.size(); ++i) {
    names[i] = sqlite3_column_name(statement.get(), static_cast<int>(i));
  }
  return names;
}

std::unique_ptr<ResultSet> SqliteConnection::Query(const std::string& query) {
  return std::make_unique<Result>(shared_from_this(), query);
}

std::vector<std::vector<std::string>> SqliteConnection::QueryText(const std::string& query) {
  return ReadAllText(*Query(query));
}

void SqliteConnection::Run(sqlite3_stmt& statement, std::span<const std::string_view> values) {
  for (size_t i = 0; i < values.size(); ++i) {
    const char* const text = values[i].empty() ? nullptr : values[i].data();
    if (sqlite3_bind_text64(&statement, static_cast<int>(i) + 1, text, values[i].size(),
                            SQLITE_STATIC, SQLITE_UTF8) != SQLITE_OK) {
      ThrowLastError();
    }
  }
  if (sqlite3_step(&statement) != SQLITE_DONE) ThrowLastError();
  sqlite3_reset(&statement);
}

void SqliteConnection::ThrowLastError() const {
  const int code = sqlite3_errcode(handle_.get());
  if (code == SQLITE_INTERRUPT) progress_.ThrowIfStopRequested();
  if (code == SQLITE_TOOBIG) {
    const auto limit = static_cast<uint64_t>(sqlite3_limit(handle_.get(), SQLITE_LIMIT_LENGTH, -1));
    throw TooLargeForMemoryError{0, 2 * limit};
  }
  const std::string message = sqlite3_errmsg(handle_.get());
  throw SqlError(code == SQLITE_FULL ? message + ". Set --temp to a directory with more free space."
                                     : message);
}

int SqliteConnection::OnAuthorize(void* self, int action, const char*, const char* function,
                                  const char*, const char*) {
  auto& connection = *static_cast<SqliteConnection*>(self);
  if (action == SQLITE_FUNCTION && std::ranges::count(kNondeterministicFunctions, function) > 0) {
    connection.is_nondeterministic_ = true;
  }
  return SQLITE_OK;
}

int SqliteConnection::ShouldInterrupt(void* self) {
  const auto& connection = *static_cast<SqliteConnection*>(self);
  return static_cast<int>(connection.progress_.stop_requested() &&
                          connection.since_read_.seconds() > kInterruptGraceSeconds);
}

}  // namespace ingot::mapping
