#include "loader/mapping/rm2/definition.h"

#include <fmt/core.h>

#include <map>

#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/syntax/common/diagnostic.h"
#include "format/syntax/common/quote.h"
#include "loader/mapping/r2rml/mapping_writer.h"
#include "loader/mapping/r2rml/term_generator.h"
#include "loader/mapping/sql/identifiers.h"

namespace ingot::mapping {
namespace {

const char* OptionFor(ExpressionType type) {
  return type == ExpressionType::kRole ? "--role" : "--concept";
}

std::string DescribeAt(const Definition& definition, const ExpressionError& error,
                       ExpressionType type) {
  Diagnostic diagnostic{.position = {.line = 0}, .message = error.what()};
  SetExcerpt(diagnostic, definition.source, error.offset());
  return FormatDiagnostic(diagnostic, OptionFor(type), "in " + Shortened(definition.name));
}

const char* TableOfNames(ExpressionType type) {
  return type == ExpressionType::kRole ? "Role" : "Concept";
}

struct NameUse {
  const Definition* definition;
  const Expression* name;
  const char* table;

  std::string Query() const {
    return fmt::format("SELECT 1 FROM {} WHERE Name = {} LIMIT 1", table, SqlString(name->name));
  }
};

void ListNames(const Definition& definition, const Expression& part, const char* table,
               std::vector<NameUse>& uses) {
  if (part.op == Expression::Operator::kName) uses.push_back({&definition, &part, table});
  const bool individuals = part.op == Expression::Operator::kOneOf;
  for (const Expression& operand : part.operands) {
    ListNames(definition, operand, individuals ? "CIndividual" : TableOfNames(operand.type), uses);
  }
}

}  // namespace

Definition Definition::Parse(const std::string& text, ExpressionType type) {
  const bool is_iri = text.starts_with('<');
  const size_t equals = text.find('=', is_iri ? text.find('>') : 0);
  Definition definition{text.substr(0, equals)};
  definition.name.resize(definition.name.find_last_not_of(' ') + 1);
  const std::string_view name = definition.name;
  if (equals == std::string::npos || name.empty() || !IsValidUtf8(name) ||
      (is_iri && (!name.ends_with('>') || !IsAbsoluteIri(IriOf(name)) ||
                  FindForbiddenInIri(IriOf(name)) != std::string::npos))) {
    throw UsageError(fmt::format("{} must be NAME=EXPRESSION or <IRI>=EXPRESSION, not {}",
                                 OptionFor(type), Quoted(text)));
  }
  definition.source = text.substr(equals + 1);
  try {
    definition.expression = ParseExpression(definition.source, type);
  } catch (const ExpressionError& error) {
    throw UsageError(DescribeAt(definition, error, type));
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
    if (definition.expression.type == ExpressionType::kConcept) {
      text += TriplesMapText(map_name, table, individual("{a}") + " ;\n    rr:class " + iri, {});
    } else {
      text += TriplesMapText(
          map_name, table, individual("{a}"),
          {fmt::format("rr:predicate {} ;\n    rr:objectMap [ {} ]", iri, individual("{b}"))});
    }
  }
  return text;
}

void ValidateNames(const std::vector<Definition>& definitions, Database& database) {
  std::vector<NameUse> uses;
  for (const Definition& definition : definitions) {
    ListNames(definition, definition.expression, TableOfNames(definition.expression.type), uses);
  }
  // The mapping's queries may not read these tables, as with "R min 0", so validate the lookups.
  for (const NameUse& use : uses) database.Validate(use.Query());
  for (const NameUse& use : uses) {
    if (!ReadAllText(*database.Query(use.Query())).empty()) continue;
    const std::string message =
        fmt::format("the table {} has no Name {}", use.table, Quoted(use.name->name));
    throw Error(
        DescribeAt(*use.definition, {use.name->at, message}, use.definition->expression.type));
  }
}

}  // namespace ingot::mapping
