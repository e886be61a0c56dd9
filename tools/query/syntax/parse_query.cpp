// Parses the four query forms and their clauses.

#include <fmt/core.h>

#include <charconv>
#include <utility>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "tools/query/syntax/parser.h"

namespace ingot::sparql {
namespace {

constexpr std::string_view kUpdateWords[] = {"insert", "delete", "load", "clear", "drop",
                                             "create", "add",    "move", "copy",  "with"};

// Adds the variables of `expression`, except those in the patterns of EXISTS.
void AddVariables(const Expression& expression, VariableSet& to) {
  if (expression.function == Function::kVariable) to.Add(expression.variable);
  for (const Expression& argument : expression.arguments) AddVariables(argument, to);
}

// Returns the variables that are in scope after WHERE and VALUES.
VariableSet InScope(const Select& select) {
  const VariableSet& where = select.where.scope.possible;
  return select.values ? where | select.values->scope.possible : where;
}

// In HAVING and ORDER BY, a variable that is not a grouping key is an implicit SAMPLE.
void SampleUngroupedVariables(Select& select) {
  VariableSet used;
  for (const Expression& condition : select.having) AddVariables(condition, used);
  for (const OrderKey& key : select.order) AddVariables(key.expression, used);
  for (const Variable ungrouped :
       ((used & select.where.scope.possible) - VariableSet(select.keys)).ToVector()) {
    select.aggregates.push_back({ungrouped, Aggregator::kSample, VariableExpression(ungrouped)});
  }
}

}  // namespace

Algebra Parser::Parse() && {
  Prologue();
  if (At("select")) {
    SelectQuery(algebra_.select, true);
  } else if (Accept("construct")) {
    ConstructQuery();
  } else if (Accept("describe")) {
    DescribeQuery();
  } else if (Accept("ask")) {
    algebra_.form = QueryForm::kAsk;
    DatasetClauses();
    WhereClause(algebra_.select);
    SolutionModifier(algebra_.select);
  } else {
    for (const std::string_view word : kUpdateWords) {
      if (!At(word)) continue;
      lexer_.Fail(token_.offset,
                  fmt::format("{} is SPARQL Update, and an image is read-only", token_.lexeme),
                  "Change an image with ingot load --append, ingot remove or ingot replace.");
    }
    FailExpecting("SELECT, CONSTRUCT, DESCRIBE or ASK");
  }
  if (!At(TokenKind::kEnd)) FailExpecting("the end of the query");
  for (const auto& [name, iri] : prefixes_) algebra_.prefixes.push_back({name, iri});
  return std::move(algebra_);
}

void Parser::Prologue() {
  while (true) {
    if (Accept("base")) {
      algebra_.base = IriRef();
    } else if (Accept("prefix")) {
      if (!At(TokenKind::kPrefixedName) || !token_.value.empty()) {
        FailExpecting("a prefix and a colon");
      }
      const std::string_view name = Advance().lexeme;
      const std::string& iri = prefixes_[std::string(name.substr(0, name.size() - 1))] = IriRef();
      CountTerm(iri);
    } else if (Accept("version")) {
      if (!At(TokenKind::kString)) FailExpecting("a version in quotes");
      Advance();
    } else {
      return;
    }
  }
}

void Parser::SelectQuery(Select& select, bool outermost) {
  const size_t offset = Advance().offset;
  std::vector<SelectItem> selected = SelectClause(select);
  if (outermost) DatasetClauses();
  WhereClause(select);
  SolutionModifier(select);
  if (!selected.empty()) return Project(select, std::move(selected));
  if (select.grouped) lexer_.Fail(offset, "SELECT * cannot be used with GROUP BY or aggregates");
  select.projection = algebra_.Named(InScope(select));
}

std::vector<Parser::SelectItem> Parser::SelectClause(Select& select) {
  select.distinct = Accept("distinct");
  if (!select.distinct) Accept("reduced");  // REDUCED need not remove any duplicates.
  std::vector<SelectItem> selected;
  if (Accept("*")) return selected;
  Select* const outer = std::exchange(aggregate_target_, &select);
  do {
    CountTerm();
    SelectItem item{.offset = token_.offset};
    if (Accept("(")) {
      item.expression = ParseExpression();
      Expect("as");
      item.variable = Var();
      Expect(")");
    } else if (At(TokenKind::kVariable)) {
      item.variable = Var();
    } else {
      FailExpecting("\"*\", a variable or (expression AS ?variable)");
    }
    selected.push_back(std::move(item));
  } while (At("(") || At(TokenKind::kVariable));
  aggregate_target_ = outer;
  return selected;
}

void Parser::Project(Select& select, std::vector<SelectItem> selected) {
  VariableSet bound = select.grouped ? VariableSet(select.keys) : select.where.scope.possible;
  if (select.values) bound |= select.values->scope.possible;
  VariableSet usable = bound;
  for (const Aggregate& aggregate : select.aggregates) {
    if (algebra_.variables[aggregate.variable].name.empty()) usable.Add(aggregate.variable);
  }
  VariableSet projected;
  for (SelectItem& item : selected) {
    VariableSet used;
    AddVariables(item.expression.value_or(VariableExpression(item.variable)), used);
    if (select.grouped && !used.IsSubsetOf(usable)) {
      lexer_.Fail(item.offset,
                  Unparse(algebra_, Node{(used - usable).ToVector()[0]}) + " is not a grouping key",
                  "Add it to GROUP BY, or put it in an aggregate such as SAMPLE.");
    }
    if (item.expression) {
      if (bound.Contains(item.variable) || projected.Contains(item.variable)) {
        lexer_.Fail(item.offset, Unparse(algebra_, Node{item.variable}) + " is already bound");
      }
      std::erase_if(select.aggregates,
                    [&](const Aggregate& sample) { return sample.variable == item.variable; });
      usable.Add(Assign(select.assignments, item.variable, std::move(*item.expression)));
    }
    if (!projected.Contains(item.variable)) select.projection.push_back(item.variable);
    projected.Add(item.variable);
  }
}

void Parser::ConstructQuery() {
  algebra_.form = QueryForm::kConstruct;
  Select& select = algebra_.select;
  if (At("{")) {
    TriplesTemplate(algebra_.construct);
    algebra_.template_blank_nodes = blank_nodes_;
    labels_.clear();
    DatasetClauses();
    WhereClause(select);
  } else {
    DatasetClauses();
    Expect("where");
    TriplesTemplate(select.where);
    algebra_.construct = select.where;
    AddBindings(select.where);
    algebra_.template_blank_nodes = blank_nodes_;
  }
  SolutionModifier(select);
  select.projection =
      algebra_.Named(algebra_.construct.scope.possible - algebra_.template_blank_nodes);
}

void Parser::DescribeQuery() {
  algebra_.form = QueryForm::kDescribe;
  Select& select = algebra_.select;
  const bool all = Accept("*");
  while (!all && (algebra_.describe.empty() || AtIri() || At(TokenKind::kVariable))) {
    CountTerm();
    algebra_.describe.push_back(VarOrIri());
  }
  DatasetClauses();
  if (At("where") || At("{")) WhereClause(select);
  SolutionModifier(select);
  if (all) {
    for (const Variable variable : algebra_.Named(InScope(select))) {
      algebra_.describe.push_back({variable});
    }
  }
  for (Node& node : algebra_.description.nodes) node.variable = NewVariable();
  VariableSet described;
  for (const Node& node : algebra_.describe) described.Add(node.variable);
  select.projection = described.ToVector();
  for (const Variable variable : select.projection) algebra_.variables[variable].sources += 2;
}

void Parser::DatasetClauses() {
  while (Accept("from")) {
    QueryDataset& dataset = algebra_.dataset;
    auto& graphs = Accept("named") ? dataset.named_graphs : dataset.default_graphs;
    graphs.emplace_back(IriOf(Iri()));
  }
}

void Parser::WhereClause(Select& select) {
  Accept("where");
  Group start;
  if (nesting_ == 0) AddBindings(start);
  select.where = GroupGraphPattern(std::move(start));
}

void Parser::AddBindings(Group& group) {
  if (source_.bindings.empty()) return;
  Values values{.rows = 1};
  for (const auto& [name, term] : source_.bindings) {
    values.variables.push_back(VariableNamed(name));
    values.terms.push_back(term);
    algebra_.variables[values.variables.back()].sources += 2;
  }
  Add(group, std::move(values));
}

void Parser::SolutionModifier(Select& select) {
  Select* const outer = std::exchange(aggregate_target_, nullptr);
  if (Accept("group")) {
    Expect("by");
    do {
      GroupCondition(select);
    } while (AtConstraint() || At(TokenKind::kVariable));
  }
  aggregate_target_ = &select;
  if (Accept("having")) {
    do {
      select.having.push_back(Constraint());
    } while (AtConstraint());
  }
  if (Accept("order")) {
    Expect("by");
    do {
      const bool descending = At("desc");
      select.order.push_back({Accept("asc") || Accept("desc") ? Bracketted()
                              : At(TokenKind::kVariable)      ? Primary()
                                                              : Constraint(),
                              descending});
    } while (AtConstraint() || At(TokenKind::kVariable) || At("asc") || At("desc"));
  }
  aggregate_target_ = outer;
  LimitOffsetClauses(select);
  if (Accept("values")) {
    Pattern values = DataBlock();
    VariableScope scope = ScopeOf(values);
    select.values = Element{std::move(values), std::move(scope)};
  }
  select.grouped = !select.keys.empty() || !select.aggregates.empty();
  if (select.grouped) SampleUngroupedVariables(select);
}

void Parser::GroupCondition(Select& select) {
  Variable key = kNoVariable;
  Expression expression;
  if (Accept("(")) {
    expression = ParseExpression();
    if (Accept("as")) {
      const size_t offset = token_.offset;
      key = Var();
      if (key != expression.variable &&
          (select.where.scope.possible | VariableSet(select.keys)).Contains(key)) {
        lexer_.Fail(offset, Unparse(algebra_, Node{key}) + " is already bound");
      }
    }
    Expect(")");
  } else {
    expression = At(TokenKind::kVariable) ? Primary() : Constraint();
  }
  const bool plain = expression.function == Function::kVariable &&
                     (key == kNoVariable || key == expression.variable);
  key = plain ? expression.variable : Assign(select.before_grouping, key, std::move(expression));
  if (std::ranges::find(select.keys, key) == select.keys.end()) select.keys.push_back(key);
}

void Parser::LimitOffsetClauses(Select& select) {
  const auto clause = [&](std::string_view word, uint64_t& count) {
    if (!Accept(word)) return false;
    if (!At(TokenKind::kInteger) || !IsAsciiDigit(token_.lexeme[0])) {
      FailExpecting("a non-negative integer");
    }
    const std::string_view digits = Advance().lexeme;
    count = kNoLimit;  // from_chars leaves this unchanged if the number overflows.
    std::from_chars(digits.data(), digits.data() + digits.size(), count);
    return true;
  };
  const bool limit_first = clause("limit", select.limit);
  if (clause("offset", select.offset) && !limit_first) clause("limit", select.limit);
}

}  // namespace ingot::sparql
