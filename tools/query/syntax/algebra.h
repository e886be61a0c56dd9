#pragma once

// A parsed query. Abbreviations are gone: blank nodes are variables, lists and annotations are
// triple patterns, and of paths only the closures remain.

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "tools/query/query.h"
#include "tools/query/syntax/functions.h"
#include "tools/query/syntax/variable_set.h"

namespace ingot::sparql {

struct Group;
struct Select;

// A variable, or else a term.
struct Node {
  Variable variable = kNoVariable;
  std::string term;

  bool is_variable() const { return variable != kNoVariable; }
};

struct Expression {
  Function function = Function::kConstant;
  std::vector<Expression> arguments;
  // For kVariable; and for kExists, the one that is bound where the pattern matches.
  Variable variable = kNoVariable;
  // The term of kConstant, kCast and kUnknown. For kArithmetic, the signs between the arguments.
  std::string text;
  std::shared_ptr<const Group> pattern;  // For kExists.
};

struct Triple {
  std::array<Node, 3> nodes;
};

// `whole` is the triple term of `parts`.
struct TripleTerm {
  Variable whole;
  std::array<Node, 3> parts;
};

// A path with *, + or ?. One step along it is a solution of `step`, between `from` and `to`.
struct Closure {
  Node subject;
  Node object;
  bool reflexive;
  bool transitive;
  Variable from;
  Variable to;
  std::shared_ptr<const Group> step;
};

struct Values {
  std::vector<Variable> variables;
  std::vector<std::string> terms;  // Row by row. Empty for UNDEF.
  size_t rows = 0;
};

// With one branch, a group within a group.
struct Union {
  std::vector<Group> branches;
};

struct InGraph {
  Node graph;
  // Holds the graph's name within the group, which is `graph` unless the group uses that too.
  Variable active;
  std::shared_ptr<const Group> group;
};

struct Subquery {
  std::shared_ptr<const Select> select;
};

struct Optional {
  std::shared_ptr<const Group> group;
};

struct Minus {
  std::shared_ptr<const Group> group;
};

struct Assignment {
  Variable variable;
  Expression expression;
};

using Pattern = std::variant<Triple, TripleTerm, Closure, Values, Union, InGraph, Subquery,
                             Optional, Minus, Assignment>;

struct Scope {
  VariableSet certain;    // Bound in every solution.
  VariableSet possible;   // Bound in some: "in scope".
  VariableSet mentioned;  // Also in filters and MINUS, but not those that a subquery hides.
};

struct Element {
  Pattern pattern;
  Scope scope;

  // Whether it is joined with what comes before, so that it may change places with its like.
  bool commutes() const {
    return !std::holds_alternative<Optional>(pattern) && !std::holds_alternative<Minus>(pattern) &&
           !std::holds_alternative<Assignment>(pattern);
  }
};

struct Group {
  std::vector<Element> elements;
  std::vector<Expression> filters;  // None is a conjunction.
  Scope scope;

  // These keep the scope up to date.
  void Add(Pattern pattern);
  void AddFilter(Expression filter);
};

struct Aggregate {
  Variable variable;
  Aggregator aggregator;
  std::optional<Expression> argument;  // None for COUNT(*).
  bool distinct = false;               // Then the argument, if any, is a variable.
  std::string separator = " ";
};

struct OrderKey {
  Expression expression;
  bool descending = false;
};

inline constexpr uint64_t kNoLimit = ~uint64_t{0};

// In the order in which the parts apply.
struct Select {
  Group where;
  std::vector<Assignment> before_grouping;
  bool grouped = false;
  std::vector<Variable> keys;
  std::vector<Aggregate> aggregates;
  std::vector<Expression> having;
  std::optional<Element> values;
  std::vector<Assignment> assignments;
  std::vector<OrderKey> order;
  std::vector<Variable> projection;
  bool distinct = false;
  uint64_t offset = 0;
  uint64_t limit = kNoLimit;
};

struct VariableInfo {
  std::string name;  // Empty for one that the user did not name.
  // How many patterns and expressions give it values; a triple pattern counts twice. With one, its
  // values never meet those of the image.
  size_t sources = 0;
  size_t uses = 0;  // How often the query names it.
};

struct Algebra {
  QueryForm form = QueryForm::kSelect;
  std::vector<VariableInfo> variables;
  Select select;
  QueryDataset dataset;
  Group construct;        // Triples, and before each the triple terms in it.
  VariableSet new_nodes;  // The blank nodes of `construct`.
  std::vector<Node> describe;
  Triple description;  // Three variables of its own, for DESCRIBE.
  std::string base;
  std::vector<Prefix> prefixes;
  std::vector<std::string> warnings;
};

// With those that the patterns of EXISTS mention.
VariableSet MentionedIn(const Expression& expression);
// Whether it gives the same for the same values of its variables, and has no EXISTS.
bool IsPure(const Expression& expression);
Scope ScopeOf(const Pattern& pattern);

inline Expression VariableExpression(Variable variable) {
  return {.function = Function::kVariable, .variable = variable};
}

// For --explain.
std::string Spell(const Algebra& algebra, const Node& node);
std::string Spell(const Algebra& algebra, const std::vector<Variable>& variables);
std::string Spell(const Algebra& algebra, const Expression& expression);

}  // namespace ingot::sparql
