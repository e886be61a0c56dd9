#include "loader/mapping/direct_mapping.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "format/rdf/iri.h"
#include "loader/mapping/r2rml/mapping_writer.h"
#include "loader/mapping/r2rml/term_generator.h"
#include "loader/mapping/sql/identifiers.h"

namespace ingot::mapping {
namespace {

// Returns the reference to `column` in an rr:template.
std::string Placeholder(const std::string& column) {
  std::string escaped;
  for (const char c : SqlIdentifier(column)) {
    if (c == '{' || c == '}' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return "{" + escaped + "}";
}

std::string ColumnString(const std::string& column) { return TurtleString(SqlIdentifier(column)); }

class DirectMapper {
 public:
  DirectMapper(Database& database, std::string base, Progress& progress)
      : database_(database),
        base_(std::move(base)),
        progress_(progress),
        tables_(database.Tables()) {}

  std::string Text() {
    std::string text = MappingHeader();
    for (const TableSchema& table : tables_) text += TriplesMapOf(table);
    return text;
  }

 private:
  std::string IriOf(const TableSchema& table) const { return base_ + IriSafe(table.name); }

  std::vector<std::string> ColumnsOf(const TableSchema& table) try {
    return database_.ColumnsOf("SELECT * FROM " + SqlIdentifier(table.name));
  } catch (const SqlError& error) {
    throw SqlError(fmt::format("cannot read {}: {}", SqlIdentifier(table.name), error.what()));
  }

  std::string TriplesMapOf(const TableSchema& table) {
    const std::vector<std::string> columns = ColumnsOf(table);
    std::vector<std::string> pairs;
    pairs.reserve(columns.size());
    for (const std::string& column : columns) {
      pairs.push_back(fmt::format("rr:predicate <{}#{}> ;\n    rr:objectMap [ rr:column {} ]",
                                  IriOf(table), IriSafe(column), ColumnString(column)));
    }
    for (const ForeignKey& key : table.foreign_keys) {
      if (HasMappedTarget(table, key)) pairs.push_back(ReferenceText(table, columns, key));
    }
    const std::string type = fmt::format(" ;\n    rr:class <{}>", IriOf(table));
    const std::string name = SqlIdentifier(table.name);
    if (!table.primary_key.empty()) {
      return TriplesMapText(table.name, "rr:tableName " + TurtleString(name),
                            "rr:template " + TurtleString(RowTemplate(table)) + type, pairs);
    }
    // Without a primary key, each row becomes a distinct blank node, even if it is a duplicate.
    std::string row = "row";
    while (FindColumn(columns, row, NameCase::kIgnored)) row += '_';
    const std::string query =
        fmt::format("SELECT {} AS {}, * FROM {}", table.row_identity, SqlIdentifier(row), name);
    const std::string label = IriSafe(table.name) + "-" + Placeholder(row);
    return TriplesMapText(
        table.name, "rr:sqlQuery " + TurtleString(query),
        "rr:template " + TurtleString(label) + " ; rr:termType rr:BlankNode" + type, pairs);
  }

  std::string RowTemplate(const TableSchema& table) const {
    std::string text = IriOf(table);
    for (char separator = '/'; const std::string& column : table.primary_key) {
      text += std::exchange(separator, ';') + IriSafe(column) + "=" + Placeholder(column);
    }
    return text;
  }

  bool HasMappedTarget(const TableSchema& table, const ForeignKey& key) const {
    if (std::ranges::count(tables_, key.target, &TableSchema::name) > 0 &&
        key.columns.size() == key.target_columns.size()) {
      return true;
    }
    progress_.Log(fmt::format(
        "ingot: warning: the foreign key from {} ({}) to {} produces no links: its target is not "
        "mapped",
        SqlIdentifier(table.name), ListOfNames(key.columns), SqlIdentifier(key.target)));
    return false;
  }

  std::string ReferenceText(const TableSchema& table, const std::vector<std::string>& columns,
                            const ForeignKey& key) const {
    const NameCase rule = database_.ignores_case() ? NameCase::kIgnored : NameCase::kFolded;
    std::string names;
    std::string conditions;
    for (size_t i = 0; i < key.columns.size(); ++i) {
      const std::optional<size_t> index = FindColumn(columns, SqlIdentifier(key.columns[i]), rule);
      names += (i == 0 ? "" : ";") + IriSafe(index ? columns[*index] : key.columns[i]);
      conditions += fmt::format(" ;\n      rr:joinCondition [ rr:child {} ; rr:parent {} ]",
                                ColumnString(key.columns[i]), ColumnString(key.target_columns[i]));
    }
    return fmt::format(
        "rr:predicate <{}#ref-{}> ;\n    rr:objectMap [\n      rr:parentTriplesMap {}{} ]",
        IriOf(table), names, TriplesMapIri(key.target), conditions);
  }

  Database& database_;
  std::string base_;
  Progress& progress_;
  std::vector<TableSchema> tables_;
};

}  // namespace

std::string DirectMapping(Database& database, const std::string& base, Progress& progress) {
  const IriParts parts = SplitIri(base);
  if (!parts.fragment.empty()) {
    throw UsageError(
        "--base must not contain #, which the Direct Mapping puts before column names");
  }
  const bool ends_in_host = !parts.authority.empty() && parts.path.empty() && parts.query.empty();
  return DirectMapper(database, ends_in_host ? base + "/" : base, progress).Text();
}

}  // namespace ingot::mapping
