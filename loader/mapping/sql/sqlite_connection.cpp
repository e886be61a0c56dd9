#include "loader/mapping/sql/sqlite_connection.h"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>

#include "base/path.h"
#include "format/rdf/characters.h"
#include "loader/mapping/sql/names.h"
#include "loader/parse/budget.h"

namespace ingot::mapping {
namespace {

constexpr int kLockWaitMilliseconds = 30'000;
constexpr int kStepsBetweenChecks = 100'000;
// A query that is cut off must start over, so one that delivers is left to end its batch.
constexpr double kSecondsBeforeCuttingOff = 1;

constexpr std::string_view kUnsteadyFunctions[] = {
    "random",   "randomblob", "date",         "time",         "datetime",         "julianday",
    "strftime", "unixepoch",  "current_date", "current_time", "current_timestamp"};

// SQLite stores a value as an integer, a real, a text or a blob, whatever its column declares. The
// declaration only says which of the types that it lacks is meant.
SqlType DeclaredType(const char* declaration) {
  std::string name = declaration == nullptr ? "" : declaration;
  name.resize(std::min(name.find_first_of(" ("), name.size()));
  std::ranges::transform(name, name.begin(), AsciiLower);
  if (name == "boolean" || name == "bool") return SqlType::kBoolean;
  if (name == "decimal" || name == "numeric" || name == "dec") return SqlType::kDecimal;
  if (name == "date" || name == "datetime" || name.starts_with("timestamp")) return SqlType::kDate;
  return name == "time" || name == "timetz" ? SqlType::kTime : SqlType::kString;
}

Value ValueOf(sqlite3_value* value, SqlType declared, std::string& space) {
  const auto bytes = [&](const void* start) {
    return std::string_view(static_cast<const char*>(start), sqlite3_value_bytes(value));
  };
  switch (sqlite3_value_type(value)) {
    case SQLITE_INTEGER: {
      const int64_t number = sqlite3_value_int64(value);
      if (declared == SqlType::kBoolean && (number == 0 || number == 1)) {
        return {declared, number == 0 ? "false" : "true"};
      }
      const Value integer = IntegerValue(number, space);
      return declared == SqlType::kDecimal ? Value{declared, integer.text} : integer;
    }
    case SQLITE_FLOAT:
      return (declared == SqlType::kDecimal ? DecimalValue : DoubleValue)(
          sqlite3_value_double(value), space);
    case SQLITE_TEXT:
      return ValueFromText(declared, bytes(sqlite3_value_text(value)), space);
    case SQLITE_BLOB:
      return BinaryValue(bytes(sqlite3_value_blob(value)), space);
    default:
      return {};
  }
}

}  // namespace

class SqliteConnection::Result final : public Rows {
 public:
  Result(std::shared_ptr<SqliteConnection> connection, const std::string& query)
      : connection_(std::move(connection)), statement_(nullptr, sqlite3_finalize) {
    const std::lock_guard lock(connection_->mutex_);
    statement_ = connection_->Prepare(query);
    for (int i = 0; i < sqlite3_column_count(statement_.get()); ++i) {
      declared_.push_back(DeclaredType(sqlite3_column_decltype(statement_.get(), i)));
    }
    row_.resize(declared_.size());
    spaces_.resize(declared_.size());
  }

  ~Result() override {
    const std::lock_guard lock(connection_->mutex_);
    statement_.reset();
    sqlite3_db_release_memory(connection_->handle_.get());
  }

  bool Read(const std::function<bool(Row)>& take) override {
    const std::lock_guard lock(connection_->mutex_);
    connection_->since_asked_.Restart();
    do {
      const int status = sqlite3_step(statement_.get());
      if (status == SQLITE_DONE) return false;
      if (status != SQLITE_ROW) connection_->Fail();
      for (size_t i = 0; i < row_.size(); ++i) {
        if (spaces_[i].capacity() > kMiB / 16) std::string().swap(spaces_[i]);
        row_[i] = ValueOf(sqlite3_column_value(statement_.get(), static_cast<int>(i)), declared_[i],
                          spaces_[i]);
      }
    } while (take(row_));
    return true;
  }

 private:
  std::shared_ptr<SqliteConnection> connection_;
  Prepared statement_;
  std::vector<SqlType> declared_;
  std::vector<Value> row_;
  std::vector<std::string> spaces_;
};

SqliteConnection::SqliteConnection(const std::string& path, Mode mode, Job& job)
    : progress_(job.progress()), handle_(nullptr, sqlite3_close) {
  const int access =
      mode == Mode::kRead ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  sqlite3* handle = nullptr;
  // From the root, so that no name is taken for a URI or for ":memory:".
  const int status =
      sqlite3_open_v2(RealPath(path).c_str(), &handle, access | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  if (status != SQLITE_OK) Fail();
  sqlite3_busy_timeout(handle, kLockWaitMilliseconds);
  // Otherwise a misspelt "column" is read as a string.
  sqlite3_db_config(handle, SQLITE_DBCONFIG_DQS_DML, 0, nullptr);
  sqlite3_set_authorizer(handle, Notice, this);
  sqlite3_progress_handler(handle, kStepsBetweenChecks, IsOverdue, this);

  const ParseBudget budget(job, SIZE_MAX);
  sqlite3_limit(handle, SQLITE_LIMIT_LENGTH, static_cast<int>(budget.max_statement_bytes));
  // Each index that SQLite makes for a query has a cache too. They shrink to keep within this.
  sqlite3_soft_heap_limit64(static_cast<int64_t>(budget.open_inputs * budget.input_bytes * 3 / 4));
  Execute(fmt::format("PRAGMA cache_size = -{}", budget.input_bytes / 2 / kKiB));
  if (job.temp().empty()) return;
  MakeDirectories(job.files(), job.temp());
  // The setting is the process's, and must not be written while other connections work.
  const std::string temp = RealPath(job.temp());
  if (sqlite3_temp_directory == nullptr || temp != sqlite3_temp_directory) {
    Execute("PRAGMA temp_store_directory = " + SqlString(temp));
  }
}

void SqliteConnection::Execute(const std::string& sql) {
  if (sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) Fail();
}

SqliteConnection::Prepared SqliteConnection::Prepare(const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  const char* rest = nullptr;
  if (sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &statement, &rest) != SQLITE_OK) Fail();
  Prepared prepared(statement, sqlite3_finalize);
  if (statement == nullptr || rest != sql.data() + sql.size()) {
    throw SqlError("this is not one statement");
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

std::unique_ptr<Rows> SqliteConnection::Query(const std::string& query) {
  return std::make_unique<Result>(shared_from_this(), query);
}

std::vector<std::vector<std::string>> SqliteConnection::Texts(const std::string& query) {
  return TextsOf(*Query(query));
}

void SqliteConnection::Run(sqlite3_stmt& statement, std::span<const std::string_view> values) {
  for (size_t i = 0; i < values.size(); ++i) {
    const char* const text = values[i].empty() ? nullptr : values[i].data();
    if (sqlite3_bind_text64(&statement, static_cast<int>(i) + 1, text, values[i].size(),
                            SQLITE_STATIC, SQLITE_UTF8) != SQLITE_OK) {
      Fail();
    }
  }
  if (sqlite3_step(&statement) != SQLITE_DONE) Fail();
  sqlite3_reset(&statement);
}

void SqliteConnection::Fail() const {
  const int code = sqlite3_errcode(handle_.get());
  if (code == SQLITE_INTERRUPT) progress_.ThrowIfStopRequested();
  if (code == SQLITE_TOOBIG) {
    const auto limit = static_cast<uint64_t>(sqlite3_limit(handle_.get(), SQLITE_LIMIT_LENGTH, -1));
    throw TooLargeForMemoryError{0, 2 * limit};
  }
  const std::string message = sqlite3_errmsg(handle_.get());
  throw SqlError(code == SQLITE_FULL ? message + ". Name a place with more room with --temp."
                                     : message);
}

int SqliteConnection::Notice(void* self, int action, const char*, const char* function, const char*,
                             const char*) {
  auto& connection = *static_cast<SqliteConnection*>(self);
  if (action == SQLITE_FUNCTION && std::ranges::count(kUnsteadyFunctions, function) > 0) {
    connection.uses_chance_or_clock_ = true;
  }
  return SQLITE_OK;
}

int SqliteConnection::IsOverdue(void* self) {
  const auto& connection = *static_cast<SqliteConnection*>(self);
  return static_cast<int>(connection.progress_.stop_requested() &&
                          connection.since_asked_.seconds() > kSecondsBeforeCuttingOff);
}

}  // namespace ingot::mapping
