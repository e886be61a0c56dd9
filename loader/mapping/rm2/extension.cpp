#include "loader/mapping/rm2/extension.h"

#include <fmt/core.h>

#include <map>

#include "loader/mapping/sql/names.h"

namespace ingot::mapping {
namespace {

constexpr const char* kEveryone =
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

// Each operator is one named step, which is a set. No step names an operand twice: SQLite expands
// every mention, so that a query would double with each level.
class ExtensionWriter {
 public:
  std::string Query(const Expression& expression) {
    const std::string last = StepFor(expression);
    return fmt::format(
        "\nWITH RECURSIVE\n  everyone (a) AS MATERIALIZED ({}){}\nSELECT * FROM {}\n", kEveryone,
        steps_, last);
  }

 private:
  using Operator = Expression::Operator;

  std::string StepFor(const Expression& expression) {
    const std::string query = QueryFor(expression);
    const auto [known, is_new] = names_.try_emplace(query, NextName());
    if (is_new) AddStep(expression.sort == Sort::kRole ? "a, b" : "a", query);
    return known->second;
  }

  std::string NextName() const { return fmt::format("step{}", count_ + 1); }

  void AddStep(std::string_view columns, const std::string& query) {
    steps_ += fmt::format(",\n  {} ({}) AS MATERIALIZED ({})", NextName(), columns, query);
    ++count_;
  }

  std::string QueryFor(const Expression& expression) {
    if (expression.op == Operator::kOneOf) return OneOf(expression.operands);
    const bool is_role = expression.sort == Sort::kRole;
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
        return fmt::format("SELECT a, b FROM {} WHERE moved = 1", Walks(x));
      case Operator::kZeroOrMore:
        return "SELECT DISTINCT a, b FROM " + Walks(x);
      case Operator::kNothing:
        return "SELECT a FROM everyone WHERE 1 = 0";
      default:
        return "SELECT a FROM everyone";
    }
  }

  static std::string OneOf(const std::vector<Expression>& individuals) {
    std::string list;
    for (const Expression& one : individuals)
      list += (list.empty() ? "" : ", ") + SqlString(one.name);
    return fmt::format("SELECT a FROM everyone WHERE a IN ({})", list);
  }

  // SQLite takes most steps for a handful of rows, and would join two in quadratic time. It takes a
  // recursive one for large and indexes it, so this is a copy of `role` that only looks recursive.
  std::string Joinable(const std::string& role) {
    std::string name = NextName();
    AddStep("a, b",
            fmt::format("SELECT * FROM {} UNION ALL SELECT * FROM {} WHERE 1 = 0", role, name));
    return name;
  }

  std::string Chain(const std::string& first, const std::string& second) {
    const std::string left = Joinable(first);
    const std::string right = Joinable(second);
    return fmt::format("SELECT DISTINCT r.a, s.b FROM {} AS r JOIN {} AS s ON s.a = r.b", left,
                       right);
  }

  // A step with the ends of all walks along `role`, and whether they took it at all. SQLite extends
  // one walk at a time, so CROSS JOIN keeps the role on the inside, where its index serves.
  std::string Walks(const std::string& role) {
    const std::string pairs = Joinable(role);
    std::string name = NextName();
    AddStep("a, b, moved",
            fmt::format("SELECT a, a, 0 FROM everyone\n    UNION SELECT w.a, r.b, 1 FROM {} AS w "
                        "CROSS JOIN {} AS r WHERE r.a = w.b",
                        name, pairs));
    return name;
  }

  std::string steps_;
  size_t count_ = 0;
  std::map<std::string, std::string> names_;  // By their queries, so that a step is made once.
};

}  // namespace

std::string ExtensionQuery(const Expression& expression) {
  return ExtensionWriter().Query(expression);
}

}  // namespace ingot::mapping
