// JSON-LD in expanded form, which needs no context and leaves every lexical form as it is. The
// escapes of canonical N-Quads are all JSON's too, so no term needs another spelling.

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/writers.h"

namespace ingot {
namespace {

constexpr Syntax kJsonLd = Syntax::kJsonLd;

void Identifier(std::string_view term, std::string& out) {
  const bool iri = KindOf(term) == TermKind::kIri;
  if (iri && term.find('#', term.find('#') + 1) != std::string_view::npos) {
    CannotHold(kJsonLd, "an IRI with a second '#', which its readers drop", term);
  }
  out += '"';
  out += iri ? IriOf(term) : term;
  out += '"';
}

bool UsesTypeKeyword(const Statement& statement) {
  return statement.predicate == rdf::kType && KindOf(statement.object) >= TermKind::kIri;
}

// An object must not have a key twice, so a node goes on only while its keys ascend.
int CompareKeys(const Statement& a, const Statement& b) {
  const int order = a.predicate.compare(b.predicate);
  return order != 0 ? order : UsesTypeKeyword(a) - UsesTypeKeyword(b);
}

void OpenKey(const Statement& statement, std::string& out) {
  out += statement.graph.empty() ? ",\n   " : ",\n     ";
  if (UsesTypeKeyword(statement)) {
    out += "\"@type\"";
  } else {
    Identifier(statement.predicate, out);
  }
  out += ": [";
}

void OpenNode(const Statement& statement, std::string& out) {
  out += statement.graph.empty() ? "\n  {\"@id\": " : "\n    {\"@id\": ";
  Identifier(statement.subject, out);
  OpenKey(statement, out);
}

void OpenGraph(std::string_view graph, std::string& out) {
  if (graph.empty()) return;
  out += "\n  {\"@id\": ";
  Identifier(graph, out);
  out += ", \"@graph\": [";
}

void CloseGraph(std::string_view graph, std::string& out) {
  out += graph.empty() ? "]}" : "]}\n  ]}";
}

void Literal(std::string_view term, std::string& out) {
  const LiteralParts parts = SplitLiteral(term);
  if (!parts.direction.empty()) {
    CannotHold(kJsonLd, "a base direction, which its readers drop", term);
  }
  out.append(R"({"@value": ")").append(parts.escaped).push_back('"');
  if (!parts.language.empty()) {
    out.append(R"(, "@language": ")").append(parts.language).push_back('"');
  } else if (!parts.datatype.empty()) {
    out += ", \"@type\": ";
    Identifier(parts.datatype, out);
  }
  out += '}';
}

void Object(const Statement& statement, std::string& out) {
  const TermKind kind = KindOf(statement.object);
  if (kind == TermKind::kTripleTerm) CannotHold(kJsonLd, "a triple term", statement.object);
  if (kind == TermKind::kLiteral) return Literal(statement.object, out);
  if (UsesTypeKeyword(statement)) return Identifier(statement.object, out);
  out += "{\"@id\": ";
  Identifier(statement.object, out);
  out += '}';
}

class JsonLdWriter final : public Writer {
 public:
  void Header(std::string& out) const override { out += '['; }

  void Slice(const Statement* before, std::span<const Statement> statements,
             std::string& out) const override {
    for (const Statement& statement : statements) {
      if (before == nullptr || before->graph != statement.graph) {
        if (before != nullptr) {
          CloseGraph(before->graph, out);
          out += ',';
        }
        OpenGraph(statement.graph, out);
        OpenNode(statement, out);
      } else if (const int order = CompareKeys(*before, statement);
                 order > 0 || before->subject != statement.subject) {
        out += "]},";
        OpenNode(statement, out);
      } else if (order < 0) {
        out += ']';
        OpenKey(statement, out);
      } else {
        out += ", ";
      }
      Object(statement, out);
      before = &statement;
    }
  }

  void Footer(const Statement* last, std::string& out) const override {
    if (last != nullptr) CloseGraph(last->graph, out);
    out += "\n]\n";
  }
};

}  // namespace

std::unique_ptr<Writer> MakeJsonLdWriter() { return std::make_unique<JsonLdWriter>(); }

}  // namespace ingot
