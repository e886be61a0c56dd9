// Translates a description logic expression to the SQL query that computes its extension.

#include <fmt/core.h>

#include <map>

#include "loader/mapping/rm2/expression.h"
#include "loader/mapping/sql/identifiers.h"

namespace ingot::mapping {
namespace {

constexpr const char* kAllIndividuals =
    "SELECT DISTINCT CAST(Name AS TEXT) FROM CIndividual WHERE Name IS NOT NULL";

constexpr const char* kMembers = R"(SELECT DISTINCT CAST(i.Name AS TEXT) FROM Concept AS c
    JOIN LinkCI AS l ON l.CFK = c.CPK JOIN CIndividual AS i ON i.CIPK = l.CIFK
    WHERE i.Name IS NOT NULL AND c.Name = )";

constexpr const char* kPairs =
    R"(SELECT DISTINCT CAST(i.Name AS TEXT), CAST(j.Name AS TEXT) FROM Role AS r
    JOIN LinkRRI AS l ON l.RFK = r.RPK JOIN RIndividual AS x ON x.RIPK = l.RIFK
    JOIN Predecessor AS p ON p.RIFK = x.RIPK JOIN CIndividual AS i ON i.CIPK = p.CIFK
    JOIN Successor AS s ON s.RIFK = x.RIPK JOIN CIndividual AS j ON j.CIPK = s.CIFK
    WHERE i.Name IS NOT NULL AND j.Name IS NOT NULL AND r.Name = )";

// Each operator becomes a *step*: a common table expression with distinct rows. No step refers to
// an operand twice, because SQLite expands every reference and the query would double per level.
class ExtensionWriter {
 public:
  std::string Query(const Expression& expression) {
    const std::string last = StepFor(expression);
    return fmt::format(
        "\nWITH RECURSIVE\n  everyone (a) AS MATERIALIZED ({}){}\nSELECT * FROM {}\n",
        kAllIndividuals, steps_, last);
  }

 private:
  using Operator = Expression::Operator;

  std::string StepFor(const Expression& expression) {
    const std::string query = QueryFor(expression);
    const auto [entry, is_new] = names_.try_emplace(query, NextName());
    if (is_new) AddStep(expression.type == ExpressionType::kRole ? "a, b" : "a", query);
    return entry->second;
  }

  std::string NextName() const { return fmt::format("step{}", count_ + 1); }

  void AddStep(std::string_view columns, const std::string& query) {
    steps_ += fmt::format(",\n  {} ({}) AS MATERIALIZED ({})", NextName(), columns, query);
    ++count_;
  }

  std::string QueryFor(const Expression& expression) {
    if (expression.op == Operator::kOneOf) return OneOf(expression.operands);
    const bool is_role = expression.type == ExpressionType::kRole;
    const std::string x = expression.operands.empty() ? "" : StepFor(expression.operands[0]);
    const std::string y = expression.operands.size() < 2 ? "" : StepFor(expression.operands[1]);
    const auto counting = [&](std::string_view comparison) {
      return fmt::format(
          "SELECT a FROM {} WHERE b IN (SELECT a FROM {}) GROUP BY a HAVING count(*) {} {}", x, y,
          comparison, expression.number);
    };
    const auto at_most = [&] { return "SELECT a FROM everyone EXCEPT " + counting(">"); };
    switch (expression.op) {
      case Operator::kName:
        return (is_role ? kPairs : kMembers) + SqlString(expression.name);
      case Operator::kNot:
        return is_role
                   ? "SELECT e.a, f.a FROM everyone AS e, everyone AS f EXCEPT SELECT * FROM " + x
                   : "SELECT a FROM everyone EXCEPT SELECT a FROM " + x;
      case Operator::kAnd:
        return fmt::format("SELECT * FROM {} INTERSECT SELECT * FROM {}", x, y);
      case Operator::kOr:
        return fmt::format("SELECT * FROM {} UNION SELECT * FROM {}", x, y);
      case Operator::kAtLeast:
        return expression.number == 0 ? "SELECT a FROM everyone" : counting(">=");
      case Operator::kAtMost:
        return at_most();
      case Operator::kExactly:
        return expression.number == 0 ? at_most() : counting("=");
      case Operator::kInverse:
        return "SELECT b, a FROM " + x;
      case Operator::kChain:
        return Chain(x, y);
      case Operator::kIdentity:
        return "SELECT a, a FROM " + x;
      case Operator::kOneOrMore:
        return fmt::format("SELECT a, b FROM {} WHERE moved = 1", Closure(x));
      case Operator::kZeroOrMore:
        return "SELECT DISTINCT a, b FROM " + Closure(x);
      case Operator::kNothing:
        return "SELECT a FROM everyone WHERE 1 = 0";
      default:
        return "SELECT a FROM everyone";
    }
  }

  static std::string OneOf(const std::vector<Expression>& individuals) {
    std::string list;
    for (const Expression& individual : individuals)
      list += (list.empty() ? "" : ", ") + SqlString(individual.name);
    return fmt::format("SELECT a FROM everyone WHERE a IN ({})", list);
  }

  // SQLite assumes that most steps are tiny, and would join two of them in quadratic time. It does
  // index a recursive step, so this returns a copy of `role` that is only nominally recursive.
  std::string IndexedCopy(const std::string& role) {
    std::string name = NextName();
    AddStep("a, b",
            fmt::format("SELECT * FROM {} UNION ALL SELECT * FROM {} WHERE 1 = 0", role, name));
    return name;
  }

  std::string Chain(const std::string& first, const std::string& second) {
    const std::string left = IndexedCopy(first);
    const std::string right = IndexedCopy(second);
    return fmt::format("SELECT DISTINCT r.a, s.b FROM {} AS r JOIN {} AS s ON s.a = r.b", left,
                       right);
  }

  // Adds a step with the ends of all paths along `role`, and whether each has at least one edge.
  // SQLite extends one path at a time, so CROSS JOIN keeps the indexed role as the inner table.
  std::string Closure(const std::string& role) {
    const std::string pairs = IndexedCopy(role);
    std::string name = NextName();
    AddStep("a, b, moved",
            fmt::format("SELECT a, a, 0 FROM everyone\n    UNION SELECT w.a, r.b, 1 FROM {} AS w "
                        "CROSS JOIN {} AS r WHERE r.a = w.b",
                        name, pairs));
    return name;
  }

  std::string steps_;
  size_t count_ = 0;
  std::map<std::string, std::string> names_;  // By query, so that equal steps are shared.
};

}  // namespace

std::string ExtensionQuery(const Expression& expression) {
  return ExtensionWriter().Query(expression);
}

}  // namespace ingot::mapping
