#include "loader/mapping/rm2/expression.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/units.h"
#include "format/rdf/characters.h"
#include "format/rdf/utf8.h"

namespace ingot::mapping {
namespace {

using Op = Expression::Operator;

constexpr size_t kMaxExpressionTokens = 1000;

struct Token {
  enum class Kind { kSymbol, kName, kNumber, kEnd };

  Kind kind = Kind::kEnd;
  // A name without its quotes, or the canonical form of a symbol, such as "and" for "⊓".
  std::string text;
  size_t at = 0;  // The byte offset in the source text.
};

struct SymbolForm {
  std::string_view written;
  std::string_view symbol;
};

// The first match wins, so no entry may start with an earlier one.
constexpr SymbolForm kSymbolForms[] = {
    {"⊤", "Thing"}, {"⊥", "Nothing"}, {"¬", "not"}, {"￢", "not"}, {"⊓", "and"}, {"⊔", "or"},
    {"∃", "∃"},     {"∀", "∀"},       {"≥", "≥"},   {">=", "≥"},   {"≤", "≤"},   {"<=", "≤"},
    {"=", "="},     {"∘", "o"},       {"◦", "o"},   {"°", "o"},    {"⁻", "-"},   {"¯", "-"},
    {"−", "-"},     {"^-", "-"},      {"-", "-"},   {"⁺", "+"},    {"+", "+"},   {"∗", "*"},
    {"*", "*"},     {"(", "("},       {")", ")"},   {"{", "{"},    {"}", "}"},   {",", ","},
    {".", "."}};

constexpr std::string_view kKeywords[] = {"Thing", "Nothing", "not",     "and", "or",
                                          "some",  "only",    "min",     "max", "exactly",
                                          "value", "o",       "inverse", "id"};

const SymbolForm* SymbolAt(std::string_view text) {
  const auto* const found = std::ranges::find_if(
      kSymbolForms, [&](const SymbolForm& form) { return text.starts_with(form.written); });
  return found == std::end(kSymbolForms) ? nullptr : found;
}

// Returns the size in bytes of the letter, digit or underscore at the start of `text`, or zero.
size_t LetterSize(std::string_view text) {
  const Utf8Character first = DecodeUtf8(text);
  return SymbolAt(text) == nullptr && IsNameCharacter(first.code) ? first.size : 0;
}

Token ScanWord(std::string_view text, size_t& at) {
  const size_t start = at;
  if (IsAsciiDigit(text[at])) {
    at = std::min(text.find_first_not_of("0123456789", at), text.size());
    return {Token::Kind::kNumber, std::string(text.substr(start, at - start)), start};
  }
  while (const size_t size = LetterSize(text.substr(at))) {
    at += size;
    // A hyphen inside a name is part of the name. A trailing hyphen is the inverse operator.
    if (text.substr(at).starts_with('-') && LetterSize(text.substr(at + 1)) > 0) ++at;
  }
  const std::string word(text.substr(start, at - start));
  return {std::ranges::count(kKeywords, word) > 0 ? Token::Kind::kSymbol : Token::Kind::kName, word,
          start};
}

Token ScanQuotedName(std::string_view text, size_t& at) {
  Token token{Token::Kind::kName, "", at};
  const char quote = text[at];
  while (++at < text.size()) {
    if (text[at] == quote && !text.substr(++at).starts_with(quote)) return token;
    token.text += text[at];
  }
  throw ExpressionError(token.at, "this quote is never closed");
}

// The result ends with a token of kind kEnd.
std::vector<Token> Tokenize(std::string_view text) {
  if (!IsValidUtf8(text))
    throw ExpressionError(ValidUtf8Prefix(text), "the text is not valid UTF-8");
  std::vector<Token> tokens;
  for (size_t at = 0; (at = text.find_first_not_of(" \t\r\n", at)) != std::string_view::npos;) {
    if (const SymbolForm* const form = SymbolAt(text.substr(at))) {
      tokens.push_back({Token::Kind::kSymbol, std::string(form->symbol), at});
      at += form->written.size();
    } else if (text[at] == '\'' || text[at] == '"') {
      tokens.push_back(ScanQuotedName(text, at));
    } else if (LetterSize(text.substr(at)) > 0) {
      tokens.push_back(ScanWord(text, at));
    } else {
      throw ExpressionError(at, "unexpected character; a name that contains it must be quoted");
    }
  }
  tokens.push_back({Token::Kind::kEnd, "", text.size()});
  return tokens;
}

Expression MakeNode(Op op, size_t at, Expression operand) {
  Expression result{op, at};
  result.operands.push_back(std::move(operand));
  return result;
}

Expression MakeNode(Op op, size_t at, Expression left, Expression right, uint64_t number = 0) {
  Expression result = MakeNode(op, at, std::move(left));
  result.operands.push_back(std::move(right));
  result.number = number;
  return result;
}

// A recursive descent parser. "(R or S)" may be a concept or a role, so types are assigned later.
class ExpressionParser {
 public:
  explicit ExpressionParser(std::string_view text) : tokens_(Tokenize(text)) {
    if (tokens_.size() <= kMaxExpressionTokens + 1) return;
    throw ExpressionError(tokens_[kMaxExpressionTokens].at,
                          fmt::format("the expression exceeds the limit of {} names and symbols",
                                      FormatCount(kMaxExpressionTokens)));
  }

  Expression ParseAll() {
    Expression result = Union();
    if (next().kind != Token::Kind::kEnd) Expected("an operator or the end");
    return result;
  }

 private:
  const Token& next() const { return tokens_[position_]; }
  bool At(std::string_view symbol) const {
    return next().kind == Token::Kind::kSymbol && next().text == symbol;
  }
  bool Accept(std::string_view symbol) {
    if (!At(symbol)) return false;
    ++position_;
    return true;
  }
  void Require(std::string_view symbol) {
    if (!Accept(symbol)) Expected(fmt::format("\"{}\"", symbol));
  }
  [[noreturn]] void Expected(const std::string& what) const {
    throw ExpressionError(next().at, "expected " + what);
  }

  Expression LeftAssociative(std::string_view symbol, Op op,
                             Expression (ExpressionParser::*operand)()) {
    Expression result = (this->*operand)();
    for (size_t at = next().at; Accept(symbol); at = next().at) {
      result = MakeNode(op, at, std::move(result), (this->*operand)());
    }
    return result;
  }

  Expression Union() { return LeftAssociative("or", Op::kOr, &ExpressionParser::Intersection); }
  Expression Intersection() { return LeftAssociative("and", Op::kAnd, &ExpressionParser::Chain); }
  Expression Chain() { return LeftAssociative("o", Op::kChain, &ExpressionParser::Restriction); }

  Expression Restriction() {
    const size_t at = next().at;
    if (Accept("not")) return MakeNode(Op::kNot, at, Restriction());
    if (Accept("∃")) return SymbolicRestriction(Op::kAtLeast, at, 1);
    if (Accept("∀")) return ForAll(SymbolicRestriction(Op::kAtMost, at, 0));
    if (Accept("≥")) return SymbolicRestriction(Op::kAtLeast, at, Number());
    if (Accept("≤")) return SymbolicRestriction(Op::kAtMost, at, Number());
    if (Accept("=")) return SymbolicRestriction(Op::kExactly, at, Number());
    return KeywordRestriction(Operand());
  }

  // ∀R.C means that no R-successor is outside C, which includes having no R-successor at all.
  static Expression ForAll(Expression none) {
    none.operands[1] = MakeNode(Op::kNot, none.at, std::move(none.operands[1]));
    return none;
  }

  Expression SymbolicRestriction(Op op, size_t at, uint64_t number) {
    Expression role = LeftAssociative("o", Op::kChain, &ExpressionParser::NegatedOperand);
    return MakeNode(op, at, std::move(role), Accept(".") ? Restriction() : Expression(), number);
  }

  Expression KeywordRestriction(Expression role) {
    const size_t at = next().at;
    const auto counted = [&](Op op) {
      const uint64_t number = Number();
      const bool ends = next().kind == Token::Kind::kEnd || At(")") || At("and") || At("or");
      return MakeNode(op, at, std::move(role), ends ? Expression() : Restriction(), number);
    };
    if (Accept("some")) return MakeNode(Op::kAtLeast, at, std::move(role), Restriction(), 1);
    if (Accept("only")) return ForAll(MakeNode(Op::kAtMost, at, std::move(role), Restriction()));
    if (Accept("value")) {
      return MakeNode(Op::kAtLeast, at, std::move(role), MakeNode(Op::kOneOf, at, Individual()), 1);
    }
    if (Accept("min")) return counted(Op::kAtLeast);
    if (Accept("max")) return counted(Op::kAtMost);
    if (Accept("exactly")) return counted(Op::kExactly);
    return role;
  }

  Expression NegatedOperand() {
    const size_t at = next().at;
    return Accept("not") ? MakeNode(Op::kNot, at, NegatedOperand()) : Operand();
  }

  Expression Operand() {
    if (const size_t at = next().at; Accept("inverse"))
      return MakeNode(Op::kInverse, at, Operand());
    Expression result = Primary();
    for (; At("-") || At("+") || At("*"); ++position_) {
      const Op op = At("-") ? Op::kInverse : At("+") ? Op::kOneOrMore : Op::kZeroOrMore;
      result = MakeNode(op, next().at, std::move(result));
    }
    return result;
  }

  Expression Primary() {
    const size_t at = next().at;
    if (next().kind == Token::Kind::kName) return {Op::kName, at, {}, tokens_[position_++].text};
    if (Accept("Thing")) return {Op::kThing, at};
    if (Accept("Nothing")) return {Op::kNothing, at};
    if (Accept("{")) {
      Expression set = MakeNode(Op::kOneOf, at, Individual());
      while (Accept(",")) set.operands.push_back(Individual());
      Require("}");
      return set;
    }
    const bool identity = Accept("id");
    if (!Accept("(")) Expected(identity ? "\"(\"" : "a name, \"(\" or \"{\"");
    Expression inner = Union();
    Require(")");
    if (identity) return MakeNode(Op::kIdentity, at, std::move(inner));
    return inner;
  }

  Expression Individual() {
    if (next().kind != Token::Kind::kName && next().kind != Token::Kind::kNumber) {
      Expected("the name of an individual");
    }
    const Token& token = tokens_[position_++];
    return {Op::kName, token.at, {}, token.text};
  }

  uint64_t Number() {
    const std::string& digits = next().text;
    int64_t number = 0;  // SQL integers are signed.
    if (next().kind != Token::Kind::kNumber) Expected("a number");
    if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ec != std::errc()) {
      Expected("a smaller number");
    }
    ++position_;
    return static_cast<uint64_t>(number);
  }

  std::vector<Token> tokens_;
  size_t position_ = 0;
};

void AssignTypes(Expression& expression, ExpressionType type) {
  const Op op = expression.op;
  expression.type = type;
  if (op >= Op::kThing && (op >= Op::kInverse) != (type == ExpressionType::kRole)) {
    throw ExpressionError(expression.at, type == ExpressionType::kRole
                                             ? "expected a role, but this is a concept"
                                             : "expected a concept, but this is a role");
  }
  const bool restricts = op == Op::kAtLeast || op == Op::kAtMost || op == Op::kExactly;
  for (size_t i = 0; i < expression.operands.size(); ++i) {
    AssignTypes(expression.operands[i], restricts && i == 0   ? ExpressionType::kRole
                                        : op == Op::kIdentity ? ExpressionType::kConcept
                                                              : type);
  }
}

}  // namespace

Expression ParseExpression(std::string_view text, ExpressionType type) {
  Expression expression = ExpressionParser(text).ParseAll();
  AssignTypes(expression, type);
  return expression;
}

}  // namespace ingot::mapping
