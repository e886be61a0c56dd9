// Writes TriX, with one <graph> element for each sequence of statements in the same graph.

#include "format/rdf/term.h"
#include "format/syntax/write/writers.h"
#include "format/syntax/write/xml_text.h"
#include "format/syntax/xml/names.h"

namespace ingot {
namespace {

constexpr Syntax kTriX = Syntax::kTriX;

void WriteTriXLiteral(std::string_view term, std::string& out) {
  const LiteralParts parts = SplitLiteral(term);
  if (!parts.direction.empty()) ThrowUnrepresentable(kTriX, "a base direction", term);
  if (!parts.datatype.empty()) {
    out += "<typedLiteral datatype=\"";
    AppendXmlText(out, IriOf(parts.datatype), term, kTriX);
    out += "\">";
  } else if (!parts.language.empty()) {
    out.append("<plainLiteral xml:lang=\"").append(parts.language).append("\">");
  } else {
    out += "<plainLiteral>";
  }
  AppendXmlText(out, parts.escaped, term, kTriX);
  out += parts.datatype.empty() ? "</plainLiteral>\n" : "</typedLiteral>\n";
}

void WriteTriXTerm(std::string_view indent, std::string_view term, std::string& out) {
  out += indent;
  switch (KindOf(term)) {
    case TermKind::kIri:
      out += "<uri>";
      AppendXmlText(out, IriOf(term), term, kTriX);
      out += "</uri>\n";
      break;
    case TermKind::kBlankNode:
      out.append("<id>").append(term.substr(2)).append("</id>\n");
      break;
    case TermKind::kLiteral:
      WriteTriXLiteral(term, out);
      break;
    case TermKind::kTripleTerm:
      ThrowUnrepresentable(kTriX, "a triple term", term);
  }
}

class TriXWriter final : public RdfWriter {
 public:
  void WriteHeader(std::string& out) const override {
    out.append(kXmlDeclaration).append("<TriX xmlns=\"").append(kTriXNamespace).append("\">\n");
  }

  void WriteStatements(const Statement* before, std::span<const Statement> statements,
                       std::string& out) const override {
    for (const Statement& statement : statements) {
      if (before == nullptr || before->graph != statement.graph) {
        out += before == nullptr ? "  <graph>\n" : "  </graph>\n  <graph>\n";
        if (!statement.graph.empty()) WriteTriXTerm("    ", statement.graph, out);
      }
      out += "    <triple>\n";
      for (const std::string_view term :
           {statement.subject, statement.predicate, statement.object}) {
        WriteTriXTerm("      ", term, out);
      }
      out += "    </triple>\n";
      before = &statement;
    }
  }

  void WriteFooter(const Statement* last, std::string& out) const override {
    if (last != nullptr) out += "  </graph>\n";
    out += "</TriX>\n";
  }
};

}  // namespace

std::unique_ptr<RdfWriter> MakeTriXWriter() { return std::make_unique<TriXWriter>(); }

}  // namespace ingot
