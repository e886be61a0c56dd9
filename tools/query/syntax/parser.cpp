// The parser's basics: matching tokens, parsing terms and enforcing limits.

#include "tools/query/syntax/parser.h"

#include <fmt/core.h>

#include <utility>

#include "base/error.h"
#include "base/units.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/common/quote.h"
#include "tools/query/common/escaped_size.h"
#include "tools/query/common/query_limits.h"

namespace ingot::sparql {

Parser::Parser(std::string_view text, const QuerySource& source)
    : lexer_(text, source.name), token_(lexer_.Next()), source_(source) {
  if (!source.base.empty() && (!IsAbsoluteIri(source.base) || !IsValidUtf8(source.base) ||
                               FindForbiddenInIri(source.base) != std::string_view::npos)) {
    throw UsageError(fmt::format("the base {} is not an absolute IRI", Quoted(source.base)));
  }
  algebra_.base = source.base;
}

Parser::NestingGuard::NestingGuard(Parser& parser) : parser_(parser) {
  parser.CountWithLimit(parser.nesting_, kMaxQueryNesting, "levels of nesting");
}

void Parser::CountWithLimit(size_t& counter, size_t limit, std::string_view what) const {
  if (++counter <= limit) return;
  lexer_.Fail(token_.offset,
              fmt::format("the query exceeds the limit of {} {}", FormatCount(limit), what));
}

void Parser::CountTerm(std::string_view term) {
  // Long terms count extra. Otherwise a short query could repeat a long prefix or subject and
  // expand to a huge size.
  terms_ += term.size() / 128;
  CountWithLimit(terms_, kMaxQueryTerms, "terms");
  ReserveMemory(2 * (sizeof(Expression) + term.size()));
}

void Parser::ReserveMemory(uint64_t bytes) const {
  if (source_.reserve_memory && bytes > 0) source_.reserve_memory(bytes);
}

Token Parser::Advance() {
  // An operator may become a node of the syntax tree. Names and strings are copied into the tree,
  // the plan and the header of the results.
  const bool is_operator = At(TokenKind::kSymbol) && token_.lexeme.find_first_of("(){}.") != 0;
  ReserveMemory(is_operator              ? 2 * sizeof(Expression)
                : At(TokenKind::kString) ? 4 * CountEscapedBytes(token_.value, Escaping::kLiteral)
                                         : 4 * token_.lexeme.size());
  return std::exchange(token_, lexer_.Next());
}

bool Parser::At(std::string_view text) const {
  return (At(TokenKind::kSymbol) || At(TokenKind::kWord)) &&
         EqualsIgnoringCase(token_.lexeme, text);
}

bool Parser::Accept(std::string_view text) {
  if (!At(text)) return false;
  Advance();
  return true;
}

void Parser::Expect(std::string_view text) {
  if (Accept(text)) return;
  std::string keyword(text);
  for (char& c : keyword) c = static_cast<char>(c & ~0x20);
  FailExpecting(IsAsciiLetter(text[0]) ? keyword : Quoted(text));
}

void Parser::FailExpecting(std::string_view what) const {
  lexer_.Fail(
      token_.offset,
      fmt::format("expected {}, but {}", what,
                  At(TokenKind::kEnd) ? "the query ends" : "found " + Quoted(token_.lexeme)),
      At("<") ? "An IRI must end with \">\" and cannot contain spaces." : "");
}

Variable Parser::NewVariable() {
  size_t count = algebra_.variables.size();
  CountWithLimit(count, kMaxQueryVariables, "variables");
  algebra_.variables.emplace_back();
  return static_cast<Variable>(count - 1);
}

Variable Parser::VariableNamed(const std::string& name) {
  const auto [entry, added] = names_.try_emplace(name);
  if (added) {
    entry->second = NewVariable();
    algebra_.variables.back().name = name;
  }
  ++algebra_.variables[entry->second].uses;
  return entry->second;
}

Variable Parser::Var() {
  if (!At(TokenKind::kVariable)) FailExpecting("a variable");
  const Variable variable = VariableNamed(token_.value);
  Advance();
  return variable;
}

std::string Parser::IriRef() {
  if (!At(TokenKind::kIri)) FailExpecting("an IRI in angle brackets");
  if (IsAbsoluteIri(token_.value)) return Advance().value;
  if (algebra_.base.empty()) {
    lexer_.Fail(token_.offset, "this IRI is relative, and there is no base",
                "Write it in full, or declare a BASE.");
  }
  return ResolveIri(algebra_.base, Advance().value);
}

std::string Parser::Iri() {
  if (!AtIri()) FailExpecting("an IRI");
  const size_t offset = token_.offset;
  std::string term = "<";
  if (At(TokenKind::kIri)) {
    term += IriRef();
  } else {
    const std::string name(token_.lexeme.substr(0, token_.lexeme.find(':')));
    auto prefix = prefixes_.find(name);
    if (prefix == prefixes_.end()) {
      const auto known = source_.prefixes.find(name);
      if (known == source_.prefixes.end()) {
        lexer_.Fail(offset, fmt::format("the prefix {} is not declared", Quoted(name + ":")),
                    fmt::format("Start the query with PREFIX {}: <...>", Shortened(name)));
      }
      prefix = prefixes_.insert(*known).first;
    }
    term += prefix->second + Advance().value;
  }
  CountTerm(term);
  return term + ">";
}

Node Parser::VarOrIri() {
  if (At(TokenKind::kVariable)) {
    const auto given = source_.terms.find(token_.value);
    if (given == source_.terms.end()) return {Var()};
    Advance();
    return {.term = given->second};
  }
  if (!AtIri()) FailExpecting("a variable or an IRI");
  return {.term = Iri()};
}

bool Parser::AtLiteral() const {
  return At(TokenKind::kString) || token_.kind >= TokenKind::kInteger || At("true") || At("false");
}

std::string Parser::Literal() {
  std::string term;
  if (At(TokenKind::kWord)) {
    AppendTypedLiteral(term, At("true") ? "true" : "false", xsd::kBoolean);
    Advance();
    return term;
  }
  const Token token = Advance();
  const size_t offset = token_.offset;
  if (token.kind != TokenKind::kString) {
    AppendTypedLiteral(term, token.lexeme,
                       token.kind == TokenKind::kInteger   ? xsd::kInteger
                       : token.kind == TokenKind::kDecimal ? xsd::kDecimal
                                                           : xsd::kDouble);
  } else if (At(TokenKind::kLanguage)) {
    const std::string tag = Advance().value;
    const size_t dashes = tag.find("--");
    const std::string direction = dashes == std::string::npos ? "" : tag.substr(dashes + 2);
    if (!IsLanguageTag(tag.substr(0, dashes)) ||
        (dashes != std::string::npos && direction != "ltr" && direction != "rtl")) {
      lexer_.Fail(offset, "invalid language tag");
    }
    AppendLanguageLiteral(term, token.value, tag.substr(0, dashes), direction);
  } else if (Accept("^^")) {
    const std::string datatype = Iri();
    if (NeedsLanguage(datatype)) lexer_.Fail(offset, "this datatype requires a language tag");
    AppendTypedLiteral(term, token.value, datatype);
  } else {
    AppendLiteral(term, token.value);
  }
  return term;
}

void Parser::Add(Group& group, Pattern pattern) {
  CountWithLimit(patterns_, kMaxQueryPatterns, "patterns");
  // This covers the pattern and its operator, each of which has a few variable sets.
  ReserveMemory(4 * sizeof(Element) + algebra_.variables.size());
  if (const auto* triple = std::get_if<Triple>(&pattern)) {
    for (const Node& node : triple->nodes) CountTerm(node.term);
  }
  VariableSet matched;
  if (const auto* in = std::get_if<InGraph>(&pattern)) matched.Add(in->graph.variable);
  const bool matches = std::holds_alternative<Triple>(pattern) ||
                       std::holds_alternative<TripleTerm>(pattern) ||
                       std::holds_alternative<Closure>(pattern);
  group.Add(std::move(pattern));
  if (matches) matched = group.elements.back().scope.possible;
  if (in_template_ && &group == &algebra_.construct) return;
  for (const Variable variable : matched.ToVector()) algebra_.variables[variable].sources += 2;
}

}  // namespace ingot::sparql
