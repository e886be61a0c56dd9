// Tokens, terms and limits.

#include "tools/query/syntax/parser.h"

#include <fmt/core.h>

#include <utility>

#include "base/units.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/common/quote.h"
#include "tools/query/escaped_size.h"
#include "tools/query/query_limits.h"

namespace ingot::sparql {

Parser::Parser(std::string_view text, const QuerySource& source)
    : lexer_(text, source.name), token_(lexer_.Next()), source_(source) {
  if (!source.base.empty() && (!IsAbsoluteIri(source.base) || !IsValidUtf8(source.base) ||
                               FindForbiddenInIri(source.base) != std::string_view::npos)) {
    throw UsageError(fmt::format("the base {} is not an absolute IRI", Quoted(source.base)));
  }
  algebra_.base = source.base;
}

Parser::Nested::Nested(Parser& parser) : parser_(parser) {
  parser.Count(parser.nesting_, kMaxQueryNesting, "levels of nesting");
}

void Parser::Count(size_t& counter, size_t limit, std::string_view what) const {
  if (++counter <= limit) return;
  lexer_.Fail(token_.offset,
              fmt::format("the query passes the limit of {} {}", FormatCount(limit), what));
}

void Parser::CountTerm(std::string_view term) {
  // A long prefix or subject, used often, would otherwise make a short query huge.
  terms_ += term.size() / 128;
  Count(terms_, kMaxQueryTerms, "terms");
  TakeMemory(2 * (sizeof(Expression) + term.size()));
}

void Parser::TakeMemory(uint64_t bytes) const {
  if (source_.take_memory && bytes > 0) source_.take_memory(bytes);
}

Token Parser::Take() {
  // An operator may become a node of the syntax tree. The tree, the plan and the head of the
  // results copy names and strings.
  const bool is_operator = At(TokenKind::kSign) && token_.spelling.find_first_of("(){}.") != 0;
  TakeMemory(is_operator              ? 2 * sizeof(Expression)
             : At(TokenKind::kString) ? 4 * CountEscapedBytes(token_.value, Escaping::kLiteral)
                                      : 4 * token_.spelling.size());
  return std::exchange(token_, lexer_.Next());
}

bool Parser::At(std::string_view text) const {
  return (At(TokenKind::kSign) || At(TokenKind::kWord)) &&
         EqualsIgnoringCase(token_.spelling, text);
}

bool Parser::Accept(std::string_view text) {
  if (!At(text)) return false;
  Take();
  return true;
}

void Parser::Expect(std::string_view text) {
  if (Accept(text)) return;
  std::string keyword(text);
  for (char& c : keyword) c = static_cast<char>(c & ~0x20);
  Expected(IsAsciiLetter(text[0]) ? keyword : Quoted(text));
}

void Parser::Expected(std::string_view what) const {
  lexer_.Fail(
      token_.offset,
      fmt::format("expected {}, but {}", what,
                  At(TokenKind::kEnd) ? "the query ends" : "found " + Quoted(token_.spelling)),
      At("<") ? "An IRI ends with \">\", and holds no space." : "");
}

Variable Parser::NewVariable() {
  size_t count = algebra_.variables.size();
  Count(count, kMaxQueryVariables, "variables");
  algebra_.variables.emplace_back();
  return static_cast<Variable>(count - 1);
}

Variable Parser::Named(const std::string& name) {
  const auto [entry, added] = names_.try_emplace(name);
  if (added) {
    entry->second = NewVariable();
    algebra_.variables.back().name = name;
  }
  ++algebra_.variables[entry->second].uses;
  return entry->second;
}

Variable Parser::Var() {
  if (!At(TokenKind::kVariable)) Expected("a variable");
  const Variable variable = Named(token_.value);
  Take();
  return variable;
}

std::string Parser::IriRef() {
  if (!At(TokenKind::kIri)) Expected("an IRI in angle brackets");
  if (IsAbsoluteIri(token_.value)) return Take().value;
  if (algebra_.base.empty()) {
    lexer_.Fail(token_.offset, "this IRI is relative, and there is no base",
                "Write it in full, or declare a BASE.");
  }
  return ResolveIri(algebra_.base, Take().value);
}

std::string Parser::Iri() {
  if (!AtIri()) Expected("an IRI");
  const size_t offset = token_.offset;
  std::string term = "<";
  if (At(TokenKind::kIri)) {
    term += IriRef();
  } else {
    const std::string name(token_.spelling.substr(0, token_.spelling.find(':')));
    auto prefix = prefixes_.find(name);
    if (prefix == prefixes_.end()) {
      const auto known = source_.prefixes.find(name);
      if (known == source_.prefixes.end()) {
        lexer_.Fail(offset, fmt::format("the prefix {} is not declared", Quoted(name + ":")),
                    fmt::format("Start the query with PREFIX {}: <...>", Shortened(name)));
      }
      prefix = prefixes_.insert(*known).first;
    }
    term += prefix->second + Take().value;
  }
  CountTerm(term);
  return term + ">";
}

Node Parser::VarOrIri() {
  if (At(TokenKind::kVariable)) {
    const auto given = source_.terms.find(token_.value);
    if (given == source_.terms.end()) return {Var()};
    Take();
    return {.term = given->second};
  }
  if (!AtIri()) Expected("a variable or an IRI");
  return {.term = Iri()};
}

bool Parser::AtLiteral() const {
  return At(TokenKind::kString) || token_.kind >= TokenKind::kInteger || At("true") || At("false");
}

std::string Parser::Literal() {
  std::string term;
  if (At(TokenKind::kWord)) {
    AppendTypedLiteral(term, At("true") ? "true" : "false", xsd::kBoolean);
    Take();
    return term;
  }
  const Token token = Take();
  const size_t offset = token_.offset;
  if (token.kind != TokenKind::kString) {
    AppendTypedLiteral(term, token.spelling,
                       token.kind == TokenKind::kInteger   ? xsd::kInteger
                       : token.kind == TokenKind::kDecimal ? xsd::kDecimal
                                                           : xsd::kDouble);
  } else if (At(TokenKind::kLanguage)) {
    const std::string tag = Take().value;
    const size_t dashes = tag.find("--");
    const std::string direction = dashes == std::string::npos ? "" : tag.substr(dashes + 2);
    if (!IsLanguageTag(tag.substr(0, dashes)) ||
        (dashes != std::string::npos && direction != "ltr" && direction != "rtl")) {
      lexer_.Fail(offset, "this is not a language tag");
    }
    AppendLanguageLiteral(term, token.value, tag.substr(0, dashes), direction);
  } else if (Accept("^^")) {
    const std::string datatype = Iri();
    if (NeedsLanguage(datatype)) lexer_.Fail(offset, "this datatype needs a language tag");
    AppendTypedLiteral(term, token.value, datatype);
  } else {
    AppendLiteral(term, token.value);
  }
  return term;
}

void Parser::Add(Group& group, Pattern pattern) {
  Count(patterns_, kMaxQueryPatterns, "patterns");
  // The pattern and its step, each with a few sets of variables.
  TakeMemory(4 * sizeof(Element) + algebra_.variables.size());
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
  for (const Variable variable : matched.List()) algebra_.variables[variable].sources += 2;
}

}  // namespace ingot::sparql
