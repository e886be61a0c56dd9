// Parses groups, and all their elements other than triple patterns.

#include <utility>

#include "base/units.h"
#include "tools/query/common/query_limits.h"
#include "tools/query/syntax/parser.h"

namespace ingot::sparql {

Group Parser::GroupGraphPattern(Group group) {
  const NestingGuard nested(*this);
  CountWithLimit(patterns_, kMaxQueryPatterns, "patterns");
  Expect("{");
  Select* const outer_select = std::exchange(aggregate_target_, nullptr);
  const size_t outer_basic_pattern = std::exchange(basic_pattern_, ++basic_patterns_);
  if (At("select")) {
    const auto select = std::make_shared<Select>();
    SelectQuery(*select, false);
    Add(group, Subquery{select});
  } else {
    for (bool triples_allowed = true; !At("}");) {
      if (GraphPatternNotTriples(group)) {
        Accept(".");
        triples_allowed = true;
      } else {
        if (!triples_allowed) FailExpecting("\".\" or \"}\"");
        TriplesSameSubject(group);
        triples_allowed = Accept(".");
      }
    }
  }
  Expect("}");
  aggregate_target_ = outer_select;
  basic_pattern_ = outer_basic_pattern;
  return group;
}

std::shared_ptr<const Group> Parser::SharedGroup() {
  return std::make_shared<const Group>(GroupGraphPattern());
}

bool Parser::GraphPatternNotTriples(Group& group) {
  if (Accept("filter")) {
    group.AddFilter(Constraint());
    // The planner allocates a variable set and an evaluator for each filter.
    ReserveMemory(algebra_.variables.size() / 4 + 512);
    return true;  // A filter does not end a basic graph pattern.
  }
  if (At("{")) {
    Union alternatives;
    do {
      alternatives.branches.push_back(GroupGraphPattern());
    } while (Accept("union"));
    Add(group, std::move(alternatives));
  } else if (Accept("optional")) {
    Add(group, Optional{SharedGroup()});
  } else if (Accept("minus")) {
    Add(group, Minus{SharedGroup()});
  } else if (Accept("graph")) {
    GraphGraphPattern(group);
  } else if (Accept("bind")) {
    Bind(group);
  } else if (Accept("values")) {
    Add(group, DataBlock());
  } else if (At("service")) {
    lexer_.Fail(token_.offset, "SERVICE is not supported: queries never access the network",
                "Load the other data into the image, and query it with GRAPH.");
  } else {
    return false;
  }
  basic_pattern_ = ++basic_patterns_;
  return true;
}

void Parser::GraphGraphPattern(Group& group) {
  InGraph in{VarOrIri()};
  in.active = in.graph.variable;
  const auto uses = [&] { return in.graph.is_variable() ? algebra_.variables[in.active].uses : 0; };
  const size_t before = uses();
  in.group = SharedGroup();
  if (uses() > before) in.active = NewVariable();
  Add(group, std::move(in));
}

void Parser::Bind(Group& group) {
  Expect("(");
  Expression expression = ParseExpression();
  Expect("as");
  const size_t offset = token_.offset;
  const Variable variable = Var();
  if (group.scope.possible.Contains(variable)) {
    lexer_.Fail(offset, Unparse(algebra_, Node{variable}) + " is already bound");
  }
  Expect(")");
  ++algebra_.variables[variable].sources;
  Add(group, Assignment{variable, std::move(expression)});
}

Values Parser::DataBlock() {
  Values values;
  const bool bracketed = Accept("(");
  while (bracketed ? !Accept(")") : values.variables.empty()) {
    const size_t offset = token_.offset;
    const Variable variable = Var();
    if (std::ranges::find(values.variables, variable) != values.variables.end()) {
      lexer_.Fail(offset, "VALUES lists this variable twice");
    }
    values.variables.push_back(variable);
    algebra_.variables[variable].sources += 2;
  }
  for (Expect("{"); !Accept("}"); ++values.rows) {
    const size_t offset = token_.offset;
    if (!bracketed) {
      values.terms.push_back(DataBlockValue());
      continue;
    }
    for (Expect("("); !Accept(")");) values.terms.push_back(DataBlockValue());
    if (values.terms.size() != (values.rows + 1) * values.variables.size()) {
      lexer_.Fail(offset, "this row must have " + FormatCountOf(values.variables.size(), "value"),
                  "Write UNDEF for an unbound variable.");
    }
  }
  return values;
}

std::string Parser::DataBlockValue() {
  if (AtIri()) return Iri();
  CountTerm();
  if (Accept("undef")) return {};
  if (AtLiteral()) return Literal();
  if (!At("<<(")) FailExpecting("an IRI, a literal or UNDEF");
  const size_t offset = token_.offset;
  Group unused;
  Node node = VarOrTerm(unused);
  if (node.is_variable()) lexer_.Fail(offset, "a triple term in VALUES must be valid and constant");
  return std::move(node.term);
}

void Parser::TriplesTemplate(Group& group) {
  Expect("{");
  in_template_ = true;
  while (!At("}")) {
    TriplesSameSubject(group);
    if (!Accept(".")) break;
  }
  in_template_ = false;
  Expect("}");
}

}  // namespace ingot::sparql
