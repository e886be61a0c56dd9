// Writes JSON-LD in expanded form, which needs no context and preserves every lexical form. All
// escapes of canonical N-Quads are valid in JSON, so no term needs to be escaped again.

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/writers.h"

namespace ingot {
namespace {

constexpr Syntax kJsonLd = Syntax::kJsonLd;

void WriteIdentifier(std::string_view term, std::string& out) {
  const bool iri = KindOf(term) == TermKind::kIri;
  if (iri && term.find('#', term.find('#') + 1) != std::string_view::npos) {
    ThrowUnrepresentable(kJsonLd, "an IRI with a second '#', which JSON-LD parsers discard", term);
  }
  out += '"';
  out += iri ? IriOf(term) : term;
  out += '"';
}

bool UsesTypeKeyword(const Statement& statement) {
  return statement.predicate == rdf::kType && KindOf(statement.object) >= TermKind::kIri;
}

// An object must not repeat a key, so a node object continues only while its keys ascend.
int CompareKeys(const Statement& a, const Statement& b) {
  const int order = a.predicate.compare(b.predicate);
  return order != 0 ? order : UsesTypeKeyword(a) - UsesTypeKeyword(b);
}

void OpenKey(const Statement& statement, std::string& out) {
  out += statement.graph.empty() ? ",\n   " : ",\n     ";
  if (UsesTypeKeyword(statement)) {
    out += "\"@type\"";
  } else {
    WriteIdentifier(statement.predicate, out);
  }
  out += ": [";
}

void OpenNode(const Statement& statement, std::string& out) {
  out += statement.graph.empty() ? "\n  {\"@id\": " : "\n    {\"@id\": ";
  WriteIdentifier(statement.subject, out);
  OpenKey(statement, out);
}

void OpenGraph(std::string_view graph, std::string& out) {
  if (graph.empty()) return;
  out += "\n  {\"@id\": ";
  WriteIdentifier(graph, out);
  out += ", \"@graph\": [";
}

void CloseGraph(std::string_view graph, std::string& out) {
  out += graph.empty() ? "]}" : "]}\n  ]}";
}

void WriteLiteral(std::string_view term, std::string& out) {
  const LiteralParts parts = SplitLiteral(term);
  if (!parts.direction.empty()) {
    ThrowUnrepresentable(kJsonLd, "a base direction, which JSON-LD parsers discard", term);
  }
  out.append(R"({"@value": ")").append(parts.escaped).push_back('"');
  if (!parts.language.empty()) {
    out.append(R"(, "@language": ")").append(parts.language).push_back('"');
  } else if (!parts.datatype.empty()) {
    out += ", \"@type\": ";
    WriteIdentifier(parts.datatype, out);
  }
  out += '}';
}

void WriteObject(const Statement& statement, std::string& out) {
  const TermKind kind = KindOf(statement.object);
  if (kind == TermKind::kTripleTerm)
    ThrowUnrepresentable(kJsonLd, "a triple term", statement.object);
  if (kind == TermKind::kLiteral) return WriteLiteral(statement.object, out);
  if (UsesTypeKeyword(statement)) return WriteIdentifier(statement.object, out);
  out += "{\"@id\": ";
  WriteIdentifier(statement.object, out);
  out += '}';
}

class JsonLdWriter final : public RdfWriter {
 public:
  void WriteHeader(std::string& out) const override { out += '['; }

  void WriteStatements(const Statement* before, std::span<const Statement> statements,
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
      WriteObject(statement, out);
      before = &statement;
    }
  }

  void WriteFooter(const Statement* last, std::string& out) const override {
    if (last != nullptr) CloseGraph(last->graph, out);
    out += "\n]\n";
  }
};

}  // namespace

std::unique_ptr<RdfWriter> MakeJsonLdWriter() { return std::make_unique<JsonLdWriter>(); }

}  // namespace ingot
