#include "loader/mapping/csv/bad_rows.h"

#include <utility>

#include "loader/mapping/sql/identifiers.h"
#include "loader/parse/chunk_metadata.h"

namespace ingot::mapping {
namespace {

// A file name cannot contain a slash, so this name cannot collide with that of a CSV table.
constexpr const char* kBadRowTable = R"("ingot/bad_rows")";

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

}  // namespace

void CreateBadRowTable(SqliteConnection& writer) {
  writer.Execute(std::string("CREATE TABLE ") + kBadRowTable + " (name, record)");
}

void AddBadRow(SqliteConnection& writer, const std::string& table, const Diagnostic& diagnostic) {
  const std::string record = ToRecord(Rejection{"", diagnostic});
  const std::string_view values[] = {table, record};
  writer.Run(*writer.Prepare(std::string("INSERT INTO ") + kBadRowTable + " VALUES (?, ?)"),
             values);
}

std::unique_ptr<StatementReader> ReadBadRows(Database& database, const std::string& table,
                                             uint64_t blank_rows, const ReadOptions& options) {
  const std::string query =
      std::string("SELECT record FROM ") + kBadRowTable + " WHERE name = " + SqlString(table);
  return std::make_unique<BadRowReader>(database.Query(query), blank_rows, options.batch_bytes);
}

}  // namespace ingot::mapping
