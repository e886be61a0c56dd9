#include "loader/mapping/csv/csv_database.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/hash.h"
#include "base/mutex.h"
#include "base/path.h"
#include "format/rdf/characters.h"
#include "loader/mapping/sql/identifiers.h"
#include "loader/mapping/sql/sqlite_connection.h"
#include "loader/parse/budget.h"
#include "loader/parse/chunk_metadata.h"
#include "runtime/scratch_space.h"

namespace ingot::mapping {
namespace {

// The errors of bad rows are stored in this table, because their number is unbounded. A file name
// cannot contain a slash, so this name cannot collide with that of a CSV table.
constexpr const char* kBadRowTable = R"("ingot/bad_rows")";

// Yields no statements, only the stored errors of one file and its number of blank rows.
class BadRowReader final : public StatementReader {
 public:
  BadRowReader(std::unique_ptr<ResultSet> rows, uint64_t blank_rows, size_t batch_bytes)
      : rows_(std::move(rows)), blank_rows_(blank_rows), batch_bytes_(batch_bytes) {}

  bool Next(StatementBatch& batch) override {
    if (blank_rows_ > 0) batch.fixes["empty rows left out"] = std::exchange(blank_rows_, 0);
    size_t bytes = 0;
    return rows_->Read([&](SqlRow row) {
      batch.diagnostics.push_back(FromRecord<Rejection>(row[0].text).diagnostic);
      bytes += sizeof(Diagnostic) + row[0].text.size();
      // An error that ends the input must be in the last batch, so one error never fills a batch.
      return bytes < batch_bytes_ || batch.diagnostics.size() == 1;
    });
  }

 private:
  std::unique_ptr<ResultSet> rows_;
  uint64_t blank_rows_;
  size_t batch_bytes_;
};

struct CsvFile {
  std::string path;
  FileInfo info;
  std::string table;
  std::vector<std::string> columns;
  std::string root_page;  // Identifies the table in SQLite's compiled queries.
  uint64_t blank_rows = 0;
};

class CsvDatabase final : public Database {
 public:
  CsvDatabase(const std::string& path, CsvOptions options, OnError on_error, Job& job)
      : options_(std::move(options)),
        on_error_(on_error),
        job_(job),
        scratch_(job),
        path_(JoinPath(scratch_.directory().path(), "tables.sqlite")),
        writer_(std::make_shared<SqliteConnection>(path_, SqliteConnection::Mode::kCreate, job)) {
    writer_->Execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN");
    writer_->Execute(fmt::format("CREATE TABLE {} (name, record)", kBadRowTable));
    if (job.files().Stat(path)->kind != FileInfo::Kind::kDirectory) {
      DeclareTable(path);
    } else {
      for (const std::string& name : job.files().List(path)) DeclareTable(JoinPath(path, name));
    }
    if (files_.empty()) throw Error(path + ": found no .csv or .tsv file with a header");
    std::ranges::sort(files_, {}, &CsvFile::table);
  }

  bool ignores_case() const override { return true; }

  std::vector<TableSchema> Tables() override {
    std::vector<TableSchema> tables;
    tables.reserve(files_.size());
    for (const CsvFile& file : files_) {
      tables.push_back({.name = file.table, .row_identity = SqliteRowIdentity(file.columns)});
    }
    return tables;
  }

  std::vector<std::string> ColumnsOf(const std::string& query) override {
    std::vector<std::string> columns = writer_->ColumnsOf(query);
    // The compiled query shows which tables it opens. An authorizer callback would miss a table
    // that is read only through USING or NATURAL JOIN.
    constexpr size_t kOpcode = 1;
    constexpr size_t kRootPage = 3;
    writer_->Query("EXPLAIN " + query)->Read([&](SqlRow step) {
      if (step[kOpcode].text == "OpenRead") pages_opened_.emplace(step[kRootPage].text);
      return true;
    });
    return columns;
  }

  std::unique_ptr<ResultSet> Query(const std::string& query) override {
    return Imported().Query(query);
  }

  std::optional<uint64_t> Fingerprint() override {
    if (writer_->is_nondeterministic()) return std::nullopt;
    uint64_t fingerprint = 0;
    for (const CsvFile& file : files_) {
      if (!IsNeeded(file)) continue;
      fingerprint = Checksum(
          fmt::format("{} {} {}", file.table, file.info.bytes, file.info.modified_ns), fingerprint);
    }
    return fingerprint;
  }

  std::vector<Input> SkippedRowInputs() override {
    std::vector<Input> inputs;
    for (const CsvFile& file : files_) {
      if (!IsNeeded(file)) continue;
      const auto make_reader = [this, &file](const ReadOptions& options) {
        // The query may run the import, which sets file.blank_rows.
        std::unique_ptr<ResultSet> rows = Query(fmt::format("SELECT record FROM {} WHERE name = {}",
                                                            kBadRowTable, SqlString(file.table)));
        return std::make_unique<BadRowReader>(std::move(rows), file.blank_rows,
                                              options.batch_bytes);
      };
      inputs.push_back(
          {{file.path},
           std::make_shared<InputOverrides>(InputOverrides{.make_reader = make_reader})});
    }
    return inputs;
  }

  std::vector<std::string> Paths() const override {
    std::vector<std::string> paths(files_.size());
    std::ranges::transform(files_, paths.begin(), &CsvFile::path);
    return paths;
  }

  uint64_t ignored_files() const override { return ignored_files_; }

 private:
  bool IsNeeded(const CsvFile& file) const { return pages_opened_.contains(file.root_page); }

  // Calls `work` with a reader for the file, and adds the file's name to any error.
  void WithReader(const std::string& path, const std::function<void(CsvTableReader&)>& work) try {
    CsvTableReader reader(job_.files(), path, options_, ParseBudget(job_, 1).max_statement_bytes);
    work(reader);
  } catch (const SqlError& error) {
    throw Error(fmt::format("{}: {}", path, error.what()));
  } catch (const TooLargeForMemoryError& error) {
    const Diagnostic diagnostic{
        .position = {.line = error.line},
        .message = "this row exceeds the memory limit",
        .hint = fmt::format("Check it for an unclosed quote. Otherwise, use --memory {} or more.",
                            FormatSizeOption(error.bytes * kMemoryPerStatementByte))};
    throw LocatedError(FormatDiagnostic(diagnostic, path, "error"));
  }

  void DeclareTable(const std::string& path) {
    const std::string_view name = BaseName(path);
    const std::optional<FileInfo> info = job_.files().Stat(path);
    // Office programs create a lock file beside an open file, under its name with a prefix.
    const bool hidden = name.starts_with('.') || name.starts_with("~$");
    ++ignored_files_;
    if (hidden || !IsCsvName(name) || (info && info->kind != FileInfo::Kind::kFile)) return;
    WithReader(path, [&](CsvTableReader& reader) {
      if (!info || reader.columns().empty()) return;
      --ignored_files_;
      const std::string table(name.substr(0, name.size() - 4));
      std::string columns;
      for (const std::string& column : reader.columns()) {
        columns += (columns.empty() ? "" : ", ") + SqlIdentifier(column) + " TEXT";
      }
      writer_->Execute(fmt::format("CREATE TABLE {} ({})", SqlIdentifier(table), columns));
      const auto root_page =
          writer_->QueryText("SELECT rootpage FROM sqlite_master WHERE name = " + SqlString(table));
      files_.push_back({path, *info, table, reader.columns(), root_page.at(0).at(0)});
    });
  }

  // Imports the needed files on the first call. If that fails, every call throws the same error.
  Database& Imported() {
    const MutexLock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    if (imported_) return *imported_;
    try {
      for (CsvFile& file : files_) {
        if (IsNeeded(file)) WithReader(file.path, [&](auto& reader) { ImportFile(file, reader); });
      }
      writer_->Execute("COMMIT; PRAGMA shrink_memory");
      return *(imported_ = OpenSqlite(path_, job_));
    } catch (const Error&) {
      failure_ = std::current_exception();
      throw;
    }
  }

  void ImportFile(CsvFile& file, CsvTableReader& reader) {
    RequireUnchanged(file);
    std::string parameters = "?";
    for (size_t i = 1; i < file.columns.size(); ++i) parameters += ", ?";
    const std::string table = SqlIdentifier(file.table);
    const auto insert =
        writer_->Prepare(fmt::format("INSERT INTO {} VALUES ({})", table, parameters));
    while (reader.Next()) {
      job_.progress().ThrowIfStopRequested();
      const std::optional<Diagnostic>& diagnostic = reader.error();
      if (!diagnostic) {
        writer_->Run(*insert, reader.fields());
        continue;
      }
      if (on_error_ == OnError::kStop || (diagnostic->fatal && on_error_ != OnError::kSkipFile)) {
        throw LocatedError(FormatDiagnostic(*diagnostic, file.path, "error"));
      }
      const std::string record = ToRecord(Rejection{"", *diagnostic});
      const std::string_view values[] = {file.table, record};
      writer_->Run(*writer_->Prepare(fmt::format("INSERT INTO {} VALUES (?, ?)", kBadRowTable)),
                   values);
      if (on_error_ == OnError::kSkipFile) return writer_->Execute("DELETE FROM " + table);
    }
    file.blank_rows = reader.blank_rows();
    RequireUnchanged(file);
  }

  void RequireUnchanged(const CsvFile& file) const {
    const std::optional<FileInfo> now = job_.files().Stat(file.path);
    if (now && now->bytes == file.info.bytes && now->modified_ns == file.info.modified_ns) return;
    throw Error(file.path +
                ": the file changed while it was being loaded. Run the same command once it is "
                "complete.");
  }

  CsvOptions options_;
  OnError on_error_;
  Job& job_;
  ScratchSpace scratch_;
  std::string path_;
  std::shared_ptr<SqliteConnection> writer_;
  std::vector<CsvFile> files_;
  std::set<std::string> pages_opened_;
  uint64_t ignored_files_ = 0;

  Mutex mutex_;
  std::unique_ptr<Database> imported_ GUARDED_BY(mutex_);
  std::exception_ptr failure_ GUARDED_BY(mutex_);
};

}  // namespace

bool IsCsvName(std::string_view name) {
  const std::string_view extension = name.substr(name.size() - std::min<size_t>(name.size(), 4));
  return EqualsIgnoringCase(extension, ".csv") || EqualsIgnoringCase(extension, ".tsv");
}

std::unique_ptr<Database> OpenCsv(const std::string& path, const CsvOptions& options,
                                  OnError on_error, Job& job) {
  return std::make_unique<CsvDatabase>(path, options, on_error, job);
}

}  // namespace ingot::mapping
