// Serializes solutions in the SPARQL Query Results JSON and XML formats. Triple terms nest only in
// the object position, so a loop handles any depth without recursion.

#include "base/error.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/syntax/write/xml_text.h"
#include "tools/query/results/serializers.h"

namespace ingot::sparql {
namespace {

class JsonSerializer final : public SolutionSerializer {
 public:
  void AppendBoolean(bool answer, std::string& out) override {
    out.append(R"({"head":{},"boolean":)").append(answer ? "true}\n" : "false}\n");
  }

  void AppendHeader(const std::vector<std::string>& variables, std::string& out) override {
    variables_ = variables;
    out += R"({"head":{"vars":[)";
    for (const std::string& name : variables) {
      out.append(&name == variables.data() ? "\"" : ",\"").append(name) += '"';
    }
    out += R"(]},"results":{"bindings":[)";
  }

  void AppendSolution(std::span<const std::string_view> terms, std::string& out) override {
    out += first_ ? "\n{" : ",\n{";
    first_ = false;
    for (size_t i = 0; i < terms.size(); ++i) {
      if (terms[i].empty()) continue;
      out.append(out.back() == '{' ? "\"" : ",\"").append(variables_[i]).append("\":");
      AppendResultTerm(terms[i], out);
    }
    out += '}';
  }

  void AppendFooter(std::string& out) override { out += "\n]}}\n"; }

 private:
  static void AppendResultTerm(std::string_view term, std::string& out) {
    size_t depth = 0;
    for (; KindOf(term) == TermKind::kTripleTerm; ++depth) {
      const Statement parts = SplitTripleTerm(term);
      AppendSimpleTerm(parts.subject, out += R"({"type":"triple","value":{"subject":)");
      AppendSimpleTerm(parts.predicate, out += R"(,"predicate":)");
      out += R"(,"object":)";
      term = parts.object;
    }
    AppendSimpleTerm(term, out);
    out.append(2 * depth, '}');
  }

  // Every escape in a canonical term is also a valid JSON escape.
  static void AppendSimpleTerm(std::string_view term, std::string& out) {
    if (KindOf(term) == TermKind::kIri) {
      out.append(R"({"type":"uri","value":")").append(IriOf(term));
    } else if (KindOf(term) == TermKind::kBlankNode) {
      out.append(R"({"type":"bnode","value":")").append(term.substr(2));
    } else {
      const LiteralParts parts = SplitLiteral(term);
      out.append(R"({"type":"literal","value":")").append(parts.escaped);
      if (!parts.language.empty()) out.append(R"(","xml:lang":")").append(parts.language);
      if (!parts.direction.empty()) out.append(R"(","its:dir":")").append(parts.direction);
      if (!parts.datatype.empty()) out.append(R"(","datatype":")").append(IriOf(parts.datatype));
    }
    out += "\"}";
  }

  std::vector<std::string> variables_;
  bool first_ = true;
};

class XmlSerializer final : public SolutionSerializer {
 public:
  void AppendBoolean(bool answer, std::string& out) override {
    out.append(kXmlDeclaration).append(kStart).append("<head/>\n<boolean>");
    out.append(answer ? "true" : "false").append("</boolean>\n</sparql>\n");
  }

  void AppendHeader(const std::vector<std::string>& variables, std::string& out) override {
    variables_ = variables;
    out.append(kXmlDeclaration).append(kStart).append("<head>");
    for (const std::string& name : variables) {
      out.append("<variable name=\"").append(name) += "\"/>";
    }
    out += "</head>\n<results>\n";
  }

  void AppendSolution(std::span<const std::string_view> terms, std::string& out) override {
    out += "<result>";
    for (size_t i = 0; i < terms.size(); ++i) {
      if (terms[i].empty()) continue;
      out.append("<binding name=\"").append(variables_[i]).append("\">");
      AppendResultTerm(terms[i], out);
      out += "</binding>";
    }
    out += "</result>\n";
  }

  void AppendFooter(std::string& out) override { out += "</results>\n</sparql>\n"; }

 private:
  static constexpr std::string_view kStart =
      "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n";

  static void AppendResultTerm(std::string_view term, std::string& out) {
    size_t depth = 0;
    for (; KindOf(term) == TermKind::kTripleTerm; ++depth) {
      const Statement parts = SplitTripleTerm(term);
      AppendSimpleTerm(parts.subject, out += "<triple><subject>");
      AppendSimpleTerm(parts.predicate, out += "</subject><predicate>");
      out += "</predicate><object>";
      term = parts.object;
    }
    AppendSimpleTerm(term, out);
    for (; depth > 0; --depth) out += "</object></triple>";
  }

  static void AppendSimpleTerm(std::string_view term, std::string& out) {
    const auto text = [&](std::string_view before, std::string_view part, std::string_view after) {
      try {
        AppendXmlText(out += before, part, term, Syntax::kRdfXml);
      } catch (const Error&) {
        throw Error("XML cannot represent a character in " + Shortened(term) +
                    "\n  Use JSON or TSV, which can represent every term.");
      }
      out += after;
    };
    if (KindOf(term) == TermKind::kIri) return text("<uri>", IriOf(term), "</uri>");
    if (KindOf(term) == TermKind::kBlankNode) return text("<bnode>", term.substr(2), "</bnode>");
    const LiteralParts parts = SplitLiteral(term);
    out += "<literal";
    if (!parts.language.empty()) text(" xml:lang=\"", parts.language, "\"");
    if (!parts.direction.empty()) {
      text(R"( xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0" its:dir=")",
           parts.direction, "\"");
    }
    if (!parts.datatype.empty()) text(" datatype=\"", IriOf(parts.datatype), "\"");
    text(">", parts.escaped, "</literal>");
  }

  std::vector<std::string> variables_;
};

}  // namespace

std::unique_ptr<SolutionSerializer> MakeJsonSerializer() {
  return std::make_unique<JsonSerializer>();
}
std::unique_ptr<SolutionSerializer> MakeXmlSerializer() {
  return std::make_unique<XmlSerializer>();
}

}  // namespace ingot::sparql
