#include "loader/mapping/rm2/definition.h"

#include <fmt/core.h>

#include <map>

#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/syntax/collector.h"
#include "format/syntax/quote.h"
#include "loader/mapping/r2rml/writing.h"
#include "loader/mapping/rm2/extension.h"
#include "loader/mapping/sql/names.h"
#include "loader/mapping/term_maker.h"

namespace ingot::mapping {
namespace {

const char* OptionFor(Sort sort) { return sort == Sort::kRole ? "--role" : "--concept"; }

std::string DescribeAt(const Definition& definition, const ExpressionError& error, Sort sort) {
  Problem problem{.position = {.line = 0}, .message = error.message};
  SetExcerpt(problem, definition.source, error.at);
  return Describe(problem, OptionFor(sort), "in " + Shortened(definition.name));
}

void CheckNamesIn(const Expression& part, const char* table, const Definition& definition,
                  Database& database) {
  for (const Expression& operand : part.operands) {
    const char* const own = operand.sort == Sort::kRole ? "Role" : "Concept";
    CheckNamesIn(operand, part.op == Expression::Operator::kOneOf ? "CIndividual" : own, definition,
                 database);
  }
  if (part.op != Expression::Operator::kName) return;
  const std::string query =
      fmt::format("SELECT 1 FROM {} WHERE Name = {} LIMIT 1", table, SqlString(part.name));
  if (!TextsOf(*database.Query(query)).empty()) return;
  const std::string message = fmt::format("the table {} has no Name {}", table, Quoted(part.name));
  throw Error(DescribeAt(definition, {part.at, message}, definition.expression.sort));
}

}  // namespace

Definition Definition::Parse(const std::string& text, Sort sort) {
  const bool is_iri = text.starts_with('<');
  const size_t equals = text.find('=', is_iri ? text.find('>') : 0);
  Definition definition{text.substr(0, equals)};
  definition.name.resize(definition.name.find_last_not_of(' ') + 1);
  const std::string_view name = definition.name;
  if (equals == std::string::npos || name.empty() || !IsValidUtf8(name) ||
      (is_iri && (!name.ends_with('>') || !IsAbsoluteIri(IriOf(name)) ||
                  FindForbiddenInIri(IriOf(name)) != std::string::npos))) {
    throw UsageError(fmt::format("{} takes NAME=EXPRESSION or <IRI>=EXPRESSION, not {}",
                                 OptionFor(sort), Quoted(text)));
  }
  definition.source = text.substr(equals + 1);
  try {
    definition.expression = ParseExpression(definition.source, sort);
  } catch (const ExpressionError& error) {
    throw UsageError(DescribeAt(definition, error, sort));
  }
  return definition;
}

std::string MappingOfDefinitions(const std::vector<Definition>& definitions,
                                 const std::string& base) {
  const auto individual = [&](const char* column) {
    return "rr:template " + TurtleString(base + column);
  };
  std::string text = MappingHeader();
  std::map<std::string, int> uses;
  for (const Definition& definition : definitions) {
    const std::string& name = definition.name;
    const std::string iri = name.starts_with('<') ? name : "<" + base + IriSafe(name) + ">";
    const std::string table = "rr:sqlQuery " + TurtleString(ExtensionQuery(definition.expression));
    const std::string map_name = ++uses[name] == 1 ? name : fmt::format("{}={}", name, uses[name]);
    if (definition.expression.sort == Sort::kConcept) {
      text += TriplesMapText(map_name, table, individual("{a}") + " ;\n    rr:class " + iri, {});
    } else {
      text += TriplesMapText(
          map_name, table, individual("{a}"),
          {fmt::format("rr:predicate {} ;\n    rr:objectMap [ {} ]", iri, individual("{b}"))});
    }
  }
  return text;
}

void CheckNames(const std::vector<Definition>& definitions, Database& database) {
  for (const Definition& definition : definitions) {
    const Expression& whole = definition.expression;
    CheckNamesIn(whole, whole.sort == Sort::kRole ? "Role" : "Concept", definition, database);
  }
}

}  // namespace ingot::mapping
