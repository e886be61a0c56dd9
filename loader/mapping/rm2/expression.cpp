#include "loader/mapping/rm2/expression.h"

#include <fmt/core.h>

#include <charconv>

#include "base/units.h"

namespace ingot::mapping {
namespace {

using Op = Expression::Operator;

Expression Applied(Op op, size_t at, Expression operand) {
  Expression result{op, at};
  result.operands.push_back(std::move(operand));
  return result;
}

Expression Applied(Op op, size_t at, Expression left, Expression right, uint64_t number = 0) {
  Expression result = Applied(op, at, std::move(left));
  result.operands.push_back(std::move(right));
  result.number = number;
  return result;
}

// "(R or S)" may turn out to be a concept or a role, so the sorts are settled after parsing.
class ExpressionParser {
 public:
  explicit ExpressionParser(std::string_view text) : tokens_(Tokenise(text)) {
    if (tokens_.size() <= kMaxExpressionTokens + 1) return;
    throw ExpressionError{tokens_[kMaxExpressionTokens].at,
                          fmt::format("an expression may have {} names and symbols",
                                      FormatCount(kMaxExpressionTokens))};
  }

  Expression Whole() {
    Expression result = Union();
    if (next().kind != Token::Kind::kEnd) Expected("an operator or the end");
    return result;
  }

 private:
  const Token& next() const { return tokens_[place_]; }
  bool At(std::string_view symbol) const {
    return next().kind == Token::Kind::kSymbol && next().text == symbol;
  }
  bool Take(std::string_view symbol) {
    if (!At(symbol)) return false;
    ++place_;
    return true;
  }
  void Require(std::string_view symbol) {
    if (!Take(symbol)) Expected(fmt::format("\"{}\"", symbol));
  }
  [[noreturn]] void Expected(const std::string& what) const {
    throw ExpressionError{next().at, "expected " + what};
  }

  Expression Series(std::string_view symbol, Op op, Expression (ExpressionParser::*operand)()) {
    Expression result = (this->*operand)();
    for (size_t at = next().at; Take(symbol); at = next().at) {
      result = Applied(op, at, std::move(result), (this->*operand)());
    }
    return result;
  }

  Expression Union() { return Series("or", Op::kOr, &ExpressionParser::Intersection); }
  Expression Intersection() { return Series("and", Op::kAnd, &ExpressionParser::Chain); }
  Expression Chain() { return Series("o", Op::kChain, &ExpressionParser::Restriction); }

  Expression Restriction() {
    const size_t at = next().at;
    if (Take("not")) return Applied(Op::kNot, at, Restriction());
    if (Take("∃")) return InSymbols(Op::kAtLeast, at, 1);
    if (Take("∀")) return ForAll(InSymbols(Op::kAtMost, at, 0));
    if (Take("≥")) return InSymbols(Op::kAtLeast, at, Number());
    if (Take("≤")) return InSymbols(Op::kAtMost, at, Number());
    if (Take("=")) return InSymbols(Op::kExactly, at, Number());
    return InWords(Operand());
  }

  // Those who have no successor outside the concept, and so also those who have none at all.
  static Expression ForAll(Expression none) {
    none.operands[1] = Applied(Op::kNot, none.at, std::move(none.operands[1]));
    return none;
  }

  Expression InSymbols(Op op, size_t at, uint64_t number) {
    Expression role = Series("o", Op::kChain, &ExpressionParser::NegatedOperand);
    return Applied(op, at, std::move(role), Take(".") ? Restriction() : Expression(), number);
  }

  Expression InWords(Expression role) {
    const size_t at = next().at;
    const auto counted = [&](Op op) {
      const uint64_t number = Number();
      const bool ends = next().kind == Token::Kind::kEnd || At(")") || At("and") || At("or");
      return Applied(op, at, std::move(role), ends ? Expression() : Restriction(), number);
    };
    if (Take("some")) return Applied(Op::kAtLeast, at, std::move(role), Restriction(), 1);
    if (Take("only")) return ForAll(Applied(Op::kAtMost, at, std::move(role), Restriction()));
    if (Take("value")) {
      return Applied(Op::kAtLeast, at, std::move(role), Applied(Op::kOneOf, at, Individual()), 1);
    }
    if (Take("min")) return counted(Op::kAtLeast);
    if (Take("max")) return counted(Op::kAtMost);
    if (Take("exactly")) return counted(Op::kExactly);
    return role;
  }

  Expression NegatedOperand() {
    const size_t at = next().at;
    return Take("not") ? Applied(Op::kNot, at, NegatedOperand()) : Operand();
  }

  Expression Operand() {
    if (const size_t at = next().at; Take("inverse")) return Applied(Op::kInverse, at, Operand());
    Expression result = Primary();
    for (; At("-") || At("+") || At("*"); ++place_) {
      const Op op = At("-") ? Op::kInverse : At("+") ? Op::kOneOrMore : Op::kZeroOrMore;
      result = Applied(op, next().at, std::move(result));
    }
    return result;
  }

  Expression Primary() {
    const size_t at = next().at;
    if (next().kind == Token::Kind::kName) return {Op::kName, at, {}, tokens_[place_++].text};
    if (Take("Thing")) return {Op::kThing, at};
    if (Take("Nothing")) return {Op::kNothing, at};
    if (Take("{")) {
      Expression set = Applied(Op::kOneOf, at, Individual());
      while (Take(",")) set.operands.push_back(Individual());
      Require("}");
      return set;
    }
    const bool identity = Take("id");
    if (!Take("(")) Expected(identity ? "\"(\"" : "a name, \"(\" or \"{\"");
    Expression inner = Union();
    Require(")");
    if (identity) return Applied(Op::kIdentity, at, std::move(inner));
    return inner;
  }

  Expression Individual() {
    if (next().kind != Token::Kind::kName && next().kind != Token::Kind::kNumber) {
      Expected("the name of an individual");
    }
    const Token& token = tokens_[place_++];
    return {Op::kName, token.at, {}, token.text};
  }

  uint64_t Number() {
    const std::string& digits = next().text;
    int64_t number = 0;  // As large as SQL's get.
    if (next().kind != Token::Kind::kNumber) Expected("a number");
    if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ec != std::errc()) {
      Expected("a smaller number");
    }
    ++place_;
    return static_cast<uint64_t>(number);
  }

  std::vector<Token> tokens_;
  size_t place_ = 0;
};

void SettleSorts(Expression& expression, Sort sort) {
  const Op op = expression.op;
  expression.sort = sort;
  if (op >= Op::kThing && (op >= Op::kInverse) != (sort == Sort::kRole)) {
    throw ExpressionError{expression.at, sort == Sort::kRole
                                             ? "this makes a concept, where a role is needed"
                                             : "this makes a role, where a concept is needed"};
  }
  const bool restricts = op == Op::kAtLeast || op == Op::kAtMost || op == Op::kExactly;
  for (size_t i = 0; i < expression.operands.size(); ++i) {
    SettleSorts(expression.operands[i], restricts && i == 0   ? Sort::kRole
                                        : op == Op::kIdentity ? Sort::kConcept
                                                              : sort);
  }
}

}  // namespace

Expression ParseExpression(std::string_view text, Sort sort) {
  Expression expression = ExpressionParser(text).Whole();
  SettleSorts(expression, sort);
  return expression;
}

}  // namespace ingot::mapping
