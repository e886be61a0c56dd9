#include "loader/mapping/scan.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "loader/mapping/sql/names.h"

namespace ingot::mapping {
namespace {

// The logical table of a triples map, as the database knows it.
class LogicalTable {
 public:
  LogicalTable(const TriplesMap& map, Database& database) : map_(&map) {
    const bool is_view = map.table.empty();
    rule_ = database.ignores_case() ? NameCase::kIgnored
            : is_view               ? NameCase::kFoldedOrExact
                                    : NameCase::kFolded;
    const std::string query(WithoutClosingSemicolon(map.query));
    // The line break ends a comment on the last line.
    sql_ = is_view ? "(" + query + "\n)" : QualifiedName(map.table);
    try {
      // In brackets first: SQLite obeys some other statements as soon as it reads them.
      columns_ = database.ColumnsOf("SELECT * FROM " + sql_ + " AS child");
      if (is_view) RequireDistinct(database.ColumnsOf(query), database.ignores_case());
    } catch (const SqlError& error) {
      Refuse(map,
             fmt::format("{} can't be read: {}", is_view ? "its query" : "the table " + map.table,
                         error.what()),
             HintFor(error, database));
    }
  }

  const TriplesMap& map() const { return *map_; }
  // What may follow FROM.
  const std::string& sql() const { return sql_; }

  // `user` is the triples map that needs it.
  const std::string& Column(const std::string& written, const TriplesMap& user) const {
    if (const auto place = FindColumn(columns_, written, rule_)) return columns_[*place];
    const auto alike = FindColumn(columns_, written, NameCase::kIgnored);
    Refuse(user,
           fmt::format("there is no column {} in {}", written,
                       map_->table.empty() ? "the query of " + map_->name : map_->table),
           alike ? fmt::format("Write {}, with the double quotes.", SqlIdentifier(columns_[*alike]))
                 : fmt::format("Its columns: {}.", ListOfNames(columns_)));
  }

 private:
  void RequireDistinct(const std::vector<std::string>& names, bool ignores_case) const {
    for (auto name = names.begin(); name != names.end(); ++name) {
      const auto is_same = [&](const std::string& other) {
        return ignores_case ? SameButForCase(other, *name) : other == *name;
      };
      // That is what PostgreSQL calls any expression without a name.
      if (*name == "?column?" || std::none_of(names.begin(), name, is_same)) continue;
      Refuse(*map_, "its query has two columns named " + SqlIdentifier(*name),
             "Rename one with AS.");
    }
  }

  static std::string HintFor(const SqlError& error, Database& database) {
    const std::string_view message = error.what();
    if (!message.starts_with("no such table") && !message.starts_with("relation")) return "";
    std::vector<std::string> names;
    for (TableSchema& table : database.Tables()) names.push_back(std::move(table.name));
    return fmt::format("The database's tables: {}.", ListOfNames(names));
  }

  const TriplesMap* map_;
  std::string sql_;
  std::vector<std::string> columns_;
  NameCase rule_;
};

// Selects only the columns that the rules need, and makes each term once.
class ScanBuilder {
 public:
  enum Side { kChild, kParent };

  // Without a join, `parent` is `child`.
  ScanBuilder(const LogicalTable& child, const LogicalTable& parent) : tables_{&child, &parent} {
    PlaceOfTerm(child.map().subject, kChild);
  }

  void AddRules(const PredicateObjectMap& pairs, const TermMap& object, Side side) {
    std::set<size_t> graphs;
    for (const std::vector<TermMap>* maps : {&map().graphs, &pairs.graphs}) {
      for (const TermMap& graph : *maps) graphs.insert(PlaceOfTerm(graph, kChild));
    }
    if (graphs.empty())
      graphs.insert(PlaceOfTerm({.constant = std::string(kDefaultGraph)}, kChild));
    for (const TermMap& predicate : pairs.predicates) {
      for (const size_t graph : graphs) {
        scan_.rules.push_back({PlaceOfTerm(predicate, kChild), PlaceOfTerm(object, side), graph});
      }
    }
  }

  Scan Finish(const std::vector<JoinCondition>& conditions) && {
    scan_.query = "SELECT ";
    for (size_t i = 0; i < selected_.size(); ++i)
      scan_.query += (i == 0 ? "" : ", ") + selected_[i];
    scan_.query +=
        fmt::format("{} FROM {} AS child", selected_.empty() ? "1" : "", tables_[0]->sql());
    scan_.label = map().name;
    scan_.is_join = !conditions.empty();
    if (!scan_.is_join) return std::move(scan_);
    scan_.label += " joined to " + tables_[kParent]->map().name;
    scan_.query += fmt::format(" JOIN {} AS parent", tables_[kParent]->sql());
    for (size_t i = 0; i < conditions.size(); ++i) {
      scan_.query +=
          fmt::format(" {} {} = {}", i == 0 ? "ON" : "AND", SqlOf(conditions[i].child, kChild),
                      SqlOf(conditions[i].parent, kParent));
    }
    return std::move(scan_);
  }

 private:
  const TriplesMap& map() const { return tables_[kChild]->map(); }

  std::string SqlOf(const std::string& column, Side side) const {
    return (side == kChild ? "child." : "parent.") +
           SqlIdentifier(tables_[side]->Column(column, map()));
  }

  template <class T>
  static size_t PlaceIn(std::vector<T>& items, T item) {
    const auto found = static_cast<size_t>(std::ranges::find(items, item) - items.begin());
    if (found == items.size()) items.push_back(std::move(item));
    return found;
  }

  size_t PlaceOfTerm(const TermMap& term, Side side) {
    BoundTermMap bound{term};
    for (const std::string& column : term.columns) {
      bound.places.push_back(PlaceIn(selected_, SqlOf(column, side)));
      if (selected_.size() == scan_.columns.size()) continue;
      scan_.columns.push_back((side == kChild ? "" : "parent.") +
                              tables_[side]->Column(column, map()));
    }
    return PlaceIn(scan_.terms, std::move(bound));
  }

  const LogicalTable* tables_[2];
  std::vector<std::string> selected_;
  Scan scan_;
};

std::vector<Scan> ScansOf(const LogicalTable& table, const std::vector<LogicalTable>& tables) {
  std::vector<Scan> scans;
  ScanBuilder own(table, table);
  for (const PredicateObjectMap& pairs : table.map().predicate_object_maps) {
    for (const TermMap& object : pairs.objects) own.AddRules(pairs, object, ScanBuilder::kChild);
    for (const Reference& reference : pairs.references) {
      const LogicalTable& parent = tables[reference.parent];
      if (!reference.conditions.empty()) {
        ScanBuilder join(table, parent);
        join.AddRules(pairs, parent.map().subject, ScanBuilder::kParent);
        scans.push_back(std::move(join).Finish(reference.conditions));
      } else if (parent.sql() == table.sql()) {
        own.AddRules(pairs, parent.map().subject, ScanBuilder::kChild);
      } else {
        Refuse(table.map(), fmt::format("it needs an rr:joinCondition for its parent {}, which has "
                                        "another logical table",
                                        parent.map().name));
      }
    }
  }
  if (Scan scan = std::move(own).Finish({}); !scan.rules.empty()) {
    scans.insert(scans.begin(), std::move(scan));
  }
  return scans;
}

}  // namespace

bool Scan::makes_blank_nodes() const {
  return std::ranges::any_of(
      terms, [](const BoundTermMap& term) { return term.map.kind == TermKind::kBlankNode; });
}

std::vector<std::vector<Scan>> PlanScans(const Mapping& mapping, Database& database) {
  std::vector<LogicalTable> tables;
  tables.reserve(mapping.triples_maps.size());
  for (const TriplesMap& map : mapping.triples_maps) tables.emplace_back(map, database);
  std::vector<std::vector<Scan>> all;
  for (const LogicalTable& table : tables) {
    for (const Scan& scan : all.emplace_back(ScansOf(table, tables))) {
      try {
        database.Check(scan.query);
      } catch (const SqlError& error) {
        Refuse(table.map(), fmt::format("{} can't be read: {}", scan.label, error.what()));
      }
    }
  }
  return all;
}

}  // namespace ingot::mapping
