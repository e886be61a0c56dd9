// Parses expressions. A chain of operators with the same precedence becomes one node, so that only
// brackets make the tree deeper.

#include <fmt/core.h>

#include <utility>

#include "base/units.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "tools/query/syntax/parser.h"
#include "tools/query/value/builtins.h"
#include "tools/query/value/regex.h"

namespace ingot::sparql {
namespace {

constexpr size_t kMaxWarnings = 20;
constexpr char kExpressionErrorHint[] =
    "A FILTER that depends on it fails, and a BIND leaves its variable unbound.";

Expression Call(Function function, Expression argument) {
  Expression call{function};
  call.arguments.push_back(std::move(argument));
  return call;
}

Expression Unwrapped(Expression chain) {
  return chain.arguments.size() == 1 ? std::move(chain.arguments[0]) : std::move(chain);
}

}  // namespace

Expression Parser::ParseExpression() {
  const NestingGuard nested(*this);
  return Chain(Function::kOr, &Parser::ConditionalAnd);
}

Expression Parser::ConditionalAnd() { return Chain(Function::kAnd, &Parser::Relational); }

Expression Parser::Chain(Function function, Expression (Parser::*operand)()) {
  Expression chain{function};
  do {
    chain.arguments.push_back((this->*operand)());
  } while (Accept(FunctionName(function)));
  return Unwrapped(std::move(chain));
}

Expression Parser::Relational() {
  Expression left = Additive();
  if (At("=") || At("!=") || At("<") || At("<=") || At(">") || At(">=")) {
    Expression comparison = Call(FindFunction(Advance().lexeme)->function, std::move(left));
    comparison.arguments.push_back(Additive());
    return comparison;
  }
  if (!At("in") && !At("not")) return left;
  const bool negated = Accept("not");
  Expect("in");
  Expression in{Function::kIn, ExpressionList()};
  in.arguments.insert(in.arguments.begin(), std::move(left));
  return negated ? Call(Function::kNot, std::move(in)) : std::move(in);
}

Expression Parser::Additive() {
  Expression sum = Call(Function::kArithmetic, Multiplicative());
  while (true) {
    if (At("+") || At("-")) {
      sum.text += Advance().lexeme;
    } else if (token_.kind >= TokenKind::kInteger && token_.lexeme.find_first_of("+-") == 0) {
      sum.text += '+';  // In "?a -1", the sign is part of the number.
    } else {
      return Unwrapped(std::move(sum));
    }
    sum.arguments.push_back(Multiplicative());
  }
}

Expression Parser::Multiplicative() {
  Expression product = Call(Function::kArithmetic, Unary());
  while (At("*") || At("/")) {
    product.text += Advance().lexeme;
    product.arguments.push_back(Unary());
  }
  return Unwrapped(std::move(product));
}

Expression Parser::Unary() {
  if (!At("!") && !At("+") && !At("-")) return Primary();
  const NestingGuard nested(*this);
  const Function function = FindFunction(Advance().lexeme)->function;
  return Call(function, function == Function::kNot ? Unary() : Primary());
}

Expression Parser::Primary() {
  if (AtIri()) return IriOrFunction();
  CountTerm();
  if (At("(")) return Bracketted();
  if (At(TokenKind::kVariable)) return VariableExpression(Var());
  if (AtLiteral()) return {.text = Literal()};
  if (At("<<(")) return TripleTermExpression();
  if (!At(TokenKind::kWord)) FailExpecting("an expression");
  return BuiltInCall();
}

Expression Parser::Bracketted() {
  Expect("(");
  Expression expression = ParseExpression();
  Expect(")");
  return expression;
}

bool Parser::AtConstraint() const {
  if (!At(TokenKind::kWord)) return At("(") || AtIri();
  return FindFunction(token_.lexeme) != nullptr || At("exists") || At("not") ||
         std::ranges::any_of(kAggregatorNames, [&](std::string_view name) { return At(name); });
}

Expression Parser::Constraint() {
  if (!AtConstraint()) FailExpecting("an expression in parentheses or a function call");
  if (!AtIri()) return Primary();
  Expression call = IriOrFunction();
  if (call.function == Function::kConstant) FailExpecting("\"(\"");
  return call;
}

Expression Parser::BuiltInCall() {
  if (Accept("not")) return Call(Function::kNot, Exists());
  if (At("exists")) return Exists();
  for (size_t i = 0; i < std::size(kAggregatorNames); ++i) {
    if (At(kAggregatorNames[i])) return AggregateCall(static_cast<Aggregator>(i));
  }
  const FunctionInfo* info = FindFunction(token_.lexeme);
  if (info == nullptr) FailExpecting("an expression");
  const Token name = Advance();
  Expression call{info->function, ExpressionList()};
  const size_t count = call.arguments.size();
  if (count < info->min_arguments || count > info->max_arguments) {
    const std::string minimum = std::to_string(info->min_arguments) + " or ";
    lexer_.Fail(name.offset, fmt::format("{} takes {}{}", name.lexeme,
                                         info->min_arguments < info->max_arguments ? minimum : "",
                                         FormatCountOf(info->max_arguments, "argument")));
  }
  if (call.function == Function::kBound && call.arguments[0].function != Function::kVariable) {
    lexer_.Fail(name.offset, "BOUND takes a variable");
  }
  if (call.function == Function::kRegex || call.function == Function::kReplace) {
    CheckRegex(call, name.offset);
  }
  return call;
}

bool Parser::ShouldCheck(const std::string& text) {
  return checked_.size() < kMaxWarnings && checked_.insert(text).second;
}

void Parser::CheckRegex(const Expression& call, size_t offset) {
  const auto text_of = [&](size_t index) -> std::optional<std::string> {
    if (index >= call.arguments.size()) return "";
    const Expression& argument = call.arguments[index];
    if (argument.function != Function::kConstant || !argument.text.ends_with('"')) {
      return std::nullopt;
    }
    return Unescape(SplitLiteral(argument.text).escaped);
  };
  const std::optional<std::string> pattern = text_of(1);
  const std::optional<std::string> flags = text_of(call.function == Function::kRegex ? 2 : 3);
  if (!pattern || !flags || !ShouldCheck(*flags + '/' + *pattern)) return;
  ReserveMemory(Regex::BytesToCompile(*pattern, *flags));
  const Regex regex(*pattern, *flags);
  if (regex.error().empty()) return;
  algebra_.warnings.push_back(lexer_.Locate(
      offset, "warning",
      "this regular expression is invalid or unsupported: " + Shortened(regex.error()),
      kExpressionErrorHint));
}

Expression Parser::IriOrFunction() {
  const size_t offset = token_.offset;
  Expression call{.text = Iri()};
  if (!Accept("(")) return call;
  const bool distinct = Accept("distinct");
  if (distinct || !At(")")) {
    do {
      call.arguments.push_back(ParseExpression());
    } while (Accept(","));
  }
  Expect(")");
  const bool cast = IsCast(call.text) && call.arguments.size() == 1 && !distinct;
  call.function = cast ? Function::kCast : Function::kUnknown;
  if (!cast && ShouldCheck(call.text)) {
    algebra_.warnings.push_back(
        lexer_.Locate(offset, "warning",
                      fmt::format("unknown function {} with {}", Shortened(call.text),
                                  FormatCountOf(call.arguments.size(), "argument")),
                      kExpressionErrorHint));
  }
  return call;
}

Expression Parser::Exists() {
  Expect("exists");
  return {.function = Function::kExists, .variable = NewVariable(), .pattern = SharedGroup()};
}

Expression Parser::TripleTermExpression() {
  const NestingGuard nested(*this);
  Advance();
  Expression triple{Function::kTriple};
  for (int position = 0; position < 3; ++position) {
    if (position == 1 || AtIri()) {
      Node node = Verb();
      triple.arguments.push_back(node.is_variable() ? VariableExpression(node.variable)
                                                    : Expression{.text = std::move(node.term)});
    } else if (At(TokenKind::kVariable) || AtLiteral() || At("<<(")) {
      triple.arguments.push_back(Primary());
    } else {
      FailExpecting("a variable or a term");
    }
  }
  Expect(")>>");
  return triple;
}

Expression Parser::AggregateCall(Aggregator aggregator) {
  Select* const select = std::exchange(aggregate_target_, nullptr);
  if (select == nullptr) {
    lexer_.Fail(token_.offset, "an aggregate is not allowed here",
                "Use it in SELECT, HAVING or ORDER BY, and not inside another aggregate.");
  }
  Advance();
  Expect("(");
  Aggregate aggregate{NewVariable(), aggregator};
  aggregate.distinct = Accept("distinct");
  if (aggregator != Aggregator::kCount || !Accept("*")) {
    Expression argument = ParseExpression();
    if (aggregate.distinct && argument.function != Function::kVariable) {
      argument =
          VariableExpression(Assign(select->before_grouping, kNoVariable, std::move(argument)));
    }
    aggregate.argument = std::move(argument);
  }
  if (aggregator == Aggregator::kGroupConcat && Accept(";")) {
    Expect("separator");
    Expect("=");
    if (!At(TokenKind::kString)) FailExpecting("a string");
    aggregate.separator = Advance().value;
  }
  Expect(")");
  aggregate_target_ = select;
  ++algebra_.variables[aggregate.variable].sources;
  return VariableExpression(select->aggregates.emplace_back(std::move(aggregate)).variable);
}

std::vector<Expression> Parser::ExpressionList() {
  std::vector<Expression> list;
  Expect("(");
  if (Accept(")")) return list;
  do {
    list.push_back(ParseExpression());
  } while (Accept(","));
  Expect(")");
  return list;
}

Variable Parser::Assign(std::vector<Assignment>& to, Variable variable, Expression expression) {
  if (variable == kNoVariable) variable = NewVariable();
  ++algebra_.variables[variable].sources;
  to.push_back({variable, std::move(expression)});
  return variable;
}

}  // namespace ingot::sparql
