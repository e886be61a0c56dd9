#pragma once

// The syntax tree of a parsed query, after desugaring: blank nodes are variables, collections and
// annotations are triple patterns, and the only property paths that remain are closures.

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "format/rdf/statement.h"
#include "ingot/results.h"
#include "tools/query/common/query_form.h"
#include "tools/query/syntax/variable_set.h"
#include "tools/query/value/functions.h"

namespace ingot::sparql {

struct Group;
struct Select;

// One position of a pattern, which is either a variable or a term.
struct Node {
  Variable variable = kNoVariable;
  std::string term;

  bool is_variable() const { return variable != kNoVariable; }
};

struct Expression {
  Function function = Function::kConstant;
  std::vector<Expression> arguments;
  // For kVariable, the variable. For kExists, a generated one that is bound if the pattern matches.
  Variable variable = kNoVariable;
  // For kConstant, kCast and kUnknown, a term. For kArithmetic, the infix operators.
  std::string text;
  std::shared_ptr<const Group> pattern;  // For kExists.
};

struct Triple {
  std::array<Node, 3> nodes;
};

// A pattern that requires the variable `result` to be the triple term made of `parts`.
struct TripleTerm {
  Variable result;
  std::array<Node, 3> parts;
};

// A property path with *, + or ?. Each solution of `step` is an edge from `from` to `to`.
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
  std::vector<std::string> terms;  // In row-major order. An empty string stands for UNDEF.
  size_t rows = 0;
};

// A union with a single branch represents a nested group.
struct Union {
  std::vector<Group> branches;
};

struct InGraph {
  Node graph;
  // The variable for the active graph inside `group`. It is the variable of `graph`, unless `group`
  // also uses that variable.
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

struct VariableScope {
  VariableSet certain;   // Bound in every solution.
  VariableSet possible;  // Bound in some solutions, which SPARQL calls "in scope".
  // Used anywhere, including filters and MINUS. This omits the variables that a subquery hides.
  VariableSet mentioned;
};

struct Element {
  Pattern pattern;
  VariableScope scope;

  // Whether this is an inner join, which may be reordered with adjacent inner joins.
  bool commutes() const {
    return !std::holds_alternative<Optional>(pattern) && !std::holds_alternative<Minus>(pattern) &&
           !std::holds_alternative<Assignment>(pattern);
  }
};

struct Group {
  std::vector<Element> elements;
  std::vector<Expression> filters;  // Conjunctions are split into separate filters.
  VariableScope scope;

  // Add and AddFilter keep `scope` up to date.
  void Add(Pattern pattern);
  void AddFilter(Expression filter);
};

struct Aggregate {
  Variable variable;
  Aggregator aggregator;
  std::optional<Expression> argument;  // Absent for COUNT(*).
  bool distinct = false;               // If set, any argument is a plain variable.
  std::string separator = " ";
};

struct OrderKey {
  Expression expression;
  bool descending = false;
};

inline constexpr uint64_t kNoLimit = ~uint64_t{0};

// A query or subquery. The members are in the order in which they are evaluated.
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
  std::string name;  // Empty for a generated variable.
  // The number of expressions and patterns that bind the variable, with patterns counted twice. If
  // it is 1, the variable's ids are never compared with those of the image.
  size_t sources = 0;
  size_t uses = 0;  // The number of occurrences in the query's text.
};

struct Algebra {
  QueryForm form = QueryForm::kSelect;
  std::vector<VariableInfo> variables;
  Select select;
  QueryDataset dataset;
  Group construct;  // The template. A triple term precedes the triples that contain it.
  VariableSet template_blank_nodes;
  std::vector<Node> describe;
  Triple description;  // Three generated variables, with which DESCRIBE fetches statements.
  std::string base;
  std::vector<Prefix> prefixes;
  std::vector<std::string> warnings;

  // Returns the members of `set` that are not generated variables.
  std::vector<Variable> Named(const VariableSet& set) const;
};

// Returns the variables of `expression`, including those in the patterns of EXISTS.
VariableSet MentionedIn(const Expression& expression);
// Whether the value of `expression` depends only on its variables. EXISTS is not pure.
bool IsPure(const Expression& expression);
VariableScope ScopeOf(const Pattern& pattern);

inline Expression VariableExpression(Variable variable) {
  return {.function = Function::kVariable, .variable = variable};
}

// These functions format parts of a query for --explain and for messages.
std::string Unparse(const Algebra& algebra, const Node& node);
std::string Unparse(const Algebra& algebra, const std::vector<Variable>& variables);
std::string Unparse(const Algebra& algebra, const Expression& expression);

}  // namespace ingot::sparql
