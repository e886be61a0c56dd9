#include "tools/query/syntax/algebra.h"

#include "format/rdf/utf8.h"

namespace ingot::sparql {
namespace {

VariableScope ScopeBindingAll(const std::vector<Variable>& variables) {
  const VariableSet all(variables);
  return {all, all, all};
}

struct ScopeFinder {
  VariableScope operator()(const Triple& triple) const {
    return ScopeBindingAll(
        {triple.nodes[0].variable, triple.nodes[1].variable, triple.nodes[2].variable});
  }
  VariableScope operator()(const TripleTerm& term) const {
    return ScopeBindingAll(
        {term.result, term.parts[0].variable, term.parts[1].variable, term.parts[2].variable});
  }
  VariableScope operator()(const Closure& closure) const {
    return ScopeBindingAll({closure.subject.variable, closure.object.variable});
  }
  VariableScope operator()(const Values& values) const {
    VariableScope scope = ScopeBindingAll(values.variables);
    VariableSet undefined;
    for (size_t i = 0; i < values.terms.size(); ++i) {
      if (values.terms[i].empty()) undefined.Add(values.variables[i % values.variables.size()]);
    }
    scope.certain = scope.certain - undefined;
    return scope;
  }
  VariableScope operator()(const Union& alternatives) const {
    VariableScope scope = alternatives.branches.front().scope;
    for (const Group& branch : alternatives.branches) {
      scope.certain = scope.certain & branch.scope.certain;
      scope.possible |= branch.scope.possible;
      scope.mentioned |= branch.scope.mentioned;
    }
    return scope;
  }
  VariableScope operator()(const InGraph& in) const {
    const VariableSet graph({in.graph.variable});
    const VariableScope& inner = in.group->scope;
    return {inner.certain | graph, inner.possible | graph, inner.mentioned | graph};
  }
  VariableScope operator()(const Subquery& subquery) const {
    const Select& select = *subquery.select;
    VariableScope scope = ScopeBindingAll(select.projection);
    scope.certain = scope.certain & select.where.scope.certain;
    if (select.grouped) scope.certain = scope.certain & VariableSet(select.keys);
    return scope;
  }
  VariableScope operator()(const Optional& optional) const {
    return {{}, optional.group->scope.possible, optional.group->scope.mentioned};
  }
  VariableScope operator()(const Minus& minus) const {
    return {{}, {}, minus.group->scope.mentioned};
  }
  VariableScope operator()(const Assignment& assignment) const {
    const VariableSet target({assignment.variable});
    const bool constant = assignment.expression.function == Function::kConstant;
    return {constant ? target : VariableSet(), target, target | MentionedIn(assignment.expression)};
  }
};

void AddMentioned(const Expression& expression, VariableSet& to) {
  if (expression.function == Function::kVariable) to.Add(expression.variable);
  if (expression.pattern) to |= expression.pattern->scope.mentioned;
  for (const Expression& argument : expression.arguments) AddMentioned(argument, to);
}

}  // namespace

VariableScope ScopeOf(const Pattern& pattern) { return std::visit(ScopeFinder(), pattern); }

void Group::Add(Pattern pattern) {
  VariableScope added = ScopeOf(pattern);
  scope.certain |= added.certain;
  scope.possible |= added.possible;
  scope.mentioned |= added.mentioned;
  elements.push_back({std::move(pattern), std::move(added)});
}

void Group::AddFilter(Expression filter) {
  if (filter.function == Function::kAnd) {
    for (Expression& part : filter.arguments) AddFilter(std::move(part));
    return;
  }
  AddMentioned(filter, scope.mentioned);
  filters.push_back(std::move(filter));
}

std::vector<Variable> Algebra::Named(const VariableSet& set) const {
  std::vector<Variable> named = set.ToVector();
  std::erase_if(named, [&](Variable variable) { return variables[variable].name.empty(); });
  return named;
}

VariableSet MentionedIn(const Expression& expression) {
  VariableSet mentioned;
  AddMentioned(expression, mentioned);
  return mentioned;
}

bool IsPure(const Expression& expression) {
  return expression.function < Function::kRand && expression.function != Function::kExists &&
         std::ranges::all_of(expression.arguments, IsPure);
}

std::string Unparse(const Algebra& algebra, const Node& node) {
  if (!node.is_variable()) return Shortened(node.term);
  if (node.variable < algebra.variables.size() && !algebra.variables[node.variable].name.empty()) {
    return "?" + Shortened(algebra.variables[node.variable].name);
  }
  return "?#" + std::to_string(node.variable);
}

std::string Unparse(const Algebra& algebra, const std::vector<Variable>& variables) {
  std::string text;
  for (const Variable variable : variables) {
    text += (text.empty() ? "" : " ") + Unparse(algebra, Node{variable});
  }
  return text.empty() ? "nothing" : text;
}

std::string Unparse(const Algebra& algebra, const Expression& expression) {
  const Function function = expression.function;
  if (function <= Function::kExists) {
    return Unparse(algebra, Node{expression.variable, expression.text});
  }
  const bool infix = function == Function::kOr || function == Function::kAnd ||
                     (function >= Function::kEqual && function <= Function::kArithmetic);
  const std::string name(function == Function::kIn ? "in" : FunctionName(function));
  std::string text = infix ? "(" : name + Shortened(expression.text) + "(";
  for (size_t i = 0; i < expression.arguments.size(); ++i) {
    if (i > 0 && !infix) text += ", ";
    if (i > 0 && infix) {
      text += " " + (name.empty() ? expression.text.substr(i - 1, 1) : name) + " ";
    }
    text += Unparse(algebra, expression.arguments[i]);
  }
  return text + ")";
}

}  // namespace ingot::sparql
