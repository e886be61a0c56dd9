#include "loader/mapping/csv/faults.h"

#include <utility>

#include "loader/mapping/sql/names.h"
#include "loader/parse/notes.h"

namespace ingot::mapping {
namespace {

// No file has a slash in its name.
constexpr const char* kFaultTable = R"("ingot/faults")";

class FaultReader final : public StatementReader {
 public:
  FaultReader(std::unique_ptr<Rows> rows, uint64_t blank_rows, size_t batch_bytes)
      : rows_(std::move(rows)), blank_rows_(blank_rows), batch_bytes_(batch_bytes) {}

  bool Next(StatementBatch& batch) override {
    if (blank_rows_ > 0) batch.fixes["empty rows left out"] = std::exchange(blank_rows_, 0);
    size_t bytes = 0;
    return rows_->Read([&](Row row) {
      batch.diagnostics.push_back(FromRecord<Rejection>(row[0].text).problem);
      bytes += sizeof(Diagnostic) + row[0].text.size();
      // A problem that ends the reading must be in the last batch.
      return bytes < batch_bytes_ || batch.diagnostics.size() == 1;
    });
  }

 private:
  std::unique_ptr<Rows> rows_;
  uint64_t blank_rows_;
  size_t batch_bytes_;
};

}  // namespace

void CreateFaultTable(SqliteConnection& writer) {
  writer.Execute(std::string("CREATE TABLE ") + kFaultTable + " (name, record)");
}

void AddFault(SqliteConnection& writer, const std::string& table, const Diagnostic& problem) {
  const std::string record = ToRecord(Rejection{"", problem});
  const std::string_view values[] = {table, record};
  writer.Run(*writer.Prepare(std::string("INSERT INTO ") + kFaultTable + " VALUES (?, ?)"), values);
}

std::unique_ptr<StatementReader> ReadFaults(Database& database, const std::string& table,
                                            uint64_t blank_rows, const ReadOptions& options) {
  const std::string query =
      std::string("SELECT record FROM ") + kFaultTable + " WHERE name = " + SqlString(table);
  return std::make_unique<FaultReader>(database.Query(query), blank_rows, options.batch_bytes);
}

}  // namespace ingot::mapping
