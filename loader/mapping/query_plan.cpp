#include "loader/mapping/query_plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "loader/mapping/sql/identifiers.h"

namespace ingot::mapping {
namespace {

// The logical table of a triples map, resolved against the database.
class LogicalTable {
 public:
  LogicalTable(const TriplesMap& map, Database& database) : map_(&map) {
    const bool is_view = map.table.empty();
    rule_ = database.ignores_case() ? NameCase::kIgnored
            : is_view               ? NameCase::kFoldedOrExact
                                    : NameCase::kFolded;
    const std::string query(TrimTrailingSemicolons(map.query));
    // The line break terminates any comment on the query's last line.
    sql_ = is_view ? "(" + query + "\n)" : QualifiedName(map.table);
    try {
      // The subquery form is tried first, because SQLite executes some statements other than SELECT
      // while it prepares them.
      columns_ = database.ColumnsOf("SELECT * FROM " + sql_ + " AS child");
      if (is_view) RequireDistinct(database.ColumnsOf(query), database.ignores_case());
    } catch (const SqlError& error) {
      RejectTriplesMap(map,
                       fmt::format("cannot read {}: {}",
                                   is_view ? "its query" : "the table " + map.table, error.what()),
                       HintFor(error, database));
    }
  }

  const TriplesMap& map() const { return *map_; }
  // The table expression for a FROM clause.
  const std::string& sql() const { return sql_; }

  // Resolves a column name from the mapping. An error is attributed to the triples map `user`.
  const std::string& Column(const std::string& written, const TriplesMap& user) const {
    if (const auto index = FindColumn(columns_, written, rule_)) return columns_[*index];
    const auto similar = FindColumn(columns_, written, NameCase::kIgnored);
    RejectTriplesMap(user,
                     fmt::format("there is no column {} in {}", written,
                                 map_->table.empty() ? "the query of " + map_->name : map_->table),
                     similar ? fmt::format("Write {}, with the double quotes.",
                                           SqlIdentifier(columns_[*similar]))
                             : fmt::format("Its columns: {}.", ListOfNames(columns_)));
  }

 private:
  void RequireDistinct(const std::vector<std::string>& names, bool ignores_case) const {
    for (auto name = names.begin(); name != names.end(); ++name) {
      const auto is_same = [&](const std::string& other) {
        return ignores_case ? EqualExceptCase(other, *name) : other == *name;
      };
      // PostgreSQL gives the name "?column?" to every unnamed expression.
      if (*name == "?column?" || std::none_of(names.begin(), name, is_same)) continue;
      RejectTriplesMap(*map_, "its query has two columns named " + SqlIdentifier(*name),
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

// Builds a query that selects only the columns that its rules need, and generates each term once.
class QueryBuilder {
 public:
  enum Side { kChild, kParent };

  // For a query without a join, pass `child` as `parent` too.
  QueryBuilder(const LogicalTable& child, const LogicalTable& parent) : tables_{&child, &parent} {
    InternTerm(child.map().subject, kChild);
  }

  void AddRules(const PredicateObjectMap& pairs, const TermMap& object, Side side) {
    std::set<size_t> graphs;
    for (const std::vector<TermMap>* maps : {&map().graphs, &pairs.graphs}) {
      for (const TermMap& graph : *maps) graphs.insert(InternTerm(graph, kChild));
    }
    if (graphs.empty()) graphs.insert(InternTerm({.constant = std::string(kDefaultGraph)}, kChild));
    for (const TermMap& predicate : pairs.predicates) {
      for (const size_t graph : graphs) {
        query_.rules.push_back({InternTerm(predicate, kChild), InternTerm(object, side), graph});
      }
    }
  }

  MappedQuery Finish(const std::vector<JoinCondition>& conditions) && {
    query_.sql = "SELECT ";
    for (size_t i = 0; i < selected_.size(); ++i) query_.sql += (i == 0 ? "" : ", ") + selected_[i];
    query_.sql +=
        fmt::format("{} FROM {} AS child", selected_.empty() ? "1" : "", tables_[0]->sql());
    query_.label = map().name;
    query_.is_join = !conditions.empty();
    if (!query_.is_join) return std::move(query_);
    query_.label += " joined to " + tables_[kParent]->map().name;
    query_.sql += fmt::format(" JOIN {} AS parent", tables_[kParent]->sql());
    for (size_t i = 0; i < conditions.size(); ++i) {
      query_.sql +=
          fmt::format(" {} {} = {}", i == 0 ? "ON" : "AND", SqlOf(conditions[i].child, kChild),
                      SqlOf(conditions[i].parent, kParent));
    }
    return std::move(query_);
  }

 private:
  const TriplesMap& map() const { return tables_[kChild]->map(); }

  std::string SqlOf(const std::string& column, Side side) const {
    return (side == kChild ? "child." : "parent.") +
           SqlIdentifier(tables_[side]->Column(column, map()));
  }

  template <class T>
  static size_t FindOrAppend(std::vector<T>& items, T item) {
    const auto found = static_cast<size_t>(std::ranges::find(items, item) - items.begin());
    if (found == items.size()) items.push_back(std::move(item));
    return found;
  }

  size_t InternTerm(const TermMap& term, Side side) {
    BoundTermMap bound{term};
    for (const std::string& column : term.columns) {
      bound.positions.push_back(FindOrAppend(selected_, SqlOf(column, side)));
      if (selected_.size() == query_.columns.size()) continue;
      query_.columns.push_back((side == kChild ? "" : "parent.") +
                               tables_[side]->Column(column, map()));
    }
    return FindOrAppend(query_.terms, std::move(bound));
  }

  const LogicalTable* tables_[2];
  std::vector<std::string> selected_;
  MappedQuery query_;
};

std::vector<MappedQuery> QueriesOf(const LogicalTable& table,
                                   const std::vector<LogicalTable>& tables) {
  std::vector<MappedQuery> queries;
  QueryBuilder unjoined(table, table);
  for (const PredicateObjectMap& pairs : table.map().predicate_object_maps) {
    for (const TermMap& object : pairs.objects)
      unjoined.AddRules(pairs, object, QueryBuilder::kChild);
    for (const RefObjectMap& reference : pairs.references) {
      const LogicalTable& parent = tables[reference.parent];
      if (!reference.conditions.empty()) {
        QueryBuilder join(table, parent);
        join.AddRules(pairs, parent.map().subject, QueryBuilder::kParent);
        queries.push_back(std::move(join).Finish(reference.conditions));
      } else if (parent.sql() == table.sql()) {
        unjoined.AddRules(pairs, parent.map().subject, QueryBuilder::kChild);
      } else {
        RejectTriplesMap(table.map(),
                         fmt::format("it needs an rr:joinCondition for its parent {}, which has "
                                     "a different logical table",
                                     parent.map().name));
      }
    }
  }
  if (MappedQuery query = std::move(unjoined).Finish({}); !query.rules.empty()) {
    queries.insert(queries.begin(), std::move(query));
  }
  return queries;
}

}  // namespace

bool MappedQuery::generates_blank_nodes() const {
  return std::ranges::any_of(
      terms, [](const BoundTermMap& term) { return term.map.kind == TermKind::kBlankNode; });
}

std::vector<std::vector<MappedQuery>> PlanQueries(const Mapping& mapping, Database& database) {
  std::vector<LogicalTable> tables;
  tables.reserve(mapping.triples_maps.size());
  for (const TriplesMap& map : mapping.triples_maps) tables.emplace_back(map, database);
  std::vector<std::vector<MappedQuery>> all;
  for (const LogicalTable& table : tables) {
    for (const MappedQuery& query : all.emplace_back(QueriesOf(table, tables))) {
      try {
        database.Validate(query.sql);
      } catch (const SqlError& error) {
        RejectTriplesMap(table.map(), fmt::format("cannot read {}: {}", query.label, error.what()));
      }
    }
  }
  return all;
}

}  // namespace ingot::mapping
