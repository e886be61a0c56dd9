// SPARQL Query Results in JSON and in XML. Triple terms nest only in their objects, so a loop
// serves for any depth.

#include "base/error.h"
#include "format/rdf/term.h"
#include "format/syntax/common/quote.h"
#include "format/syntax/write/xml_text.h"
#include "tools/query/results/layouts.h"

namespace ingot::sparql {
namespace {

class JsonLayout final : public Layout {
 public:
  void Boolean(bool answer, std::string& out) override {
    out.append(R"({"head":{},"boolean":)").append(answer ? "true}\n" : "false}\n");
  }

  void Head(const std::vector<std::string>& variables, std::string& out) override {
    variables_ = variables;
    out += R"({"head":{"vars":[)";
    for (const std::string& name : variables) {
      out.append(&name == variables.data() ? "\"" : ",\"").append(name) += '"';
    }
    out += R"(]},"results":{"bindings":[)";
  }

  void Solution(std::span<const std::string_view> terms, std::string& out) override {
    out += first_ ? "\n{" : ",\n{";
    first_ = false;
    for (size_t i = 0; i < terms.size(); ++i) {
      if (terms[i].empty()) continue;
      out.append(out.back() == '{' ? "\"" : ",\"").append(variables_[i]).append("\":");
      Term(terms[i], out);
    }
    out += '}';
  }

  void Tail(std::string& out) override { out += "\n]}}\n"; }

 private:
  static void Term(std::string_view term, std::string& out) {
    size_t depth = 0;
    for (; KindOf(term) == TermKind::kTripleTerm; ++depth) {
      const Statement parts = SplitTripleTerm(term);
      Simple(parts.subject, out += R"({"type":"triple","value":{"subject":)");
      Simple(parts.predicate, out += R"(,"predicate":)");
      out += R"(,"object":)";
      term = parts.object;
    }
    Simple(term, out);
    out.append(2 * depth, '}');
  }

  // The escapes of a canonical term are all escapes of JSON too.
  static void Simple(std::string_view term, std::string& out) {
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

class XmlLayout final : public Layout {
 public:
  void Boolean(bool answer, std::string& out) override {
    out.append(kXmlDeclaration).append(kStart).append("<head/>\n<boolean>");
    out.append(answer ? "true" : "false").append("</boolean>\n</sparql>\n");
  }

  void Head(const std::vector<std::string>& variables, std::string& out) override {
    variables_ = variables;
    out.append(kXmlDeclaration).append(kStart).append("<head>");
    for (const std::string& name : variables)
      out.append("<variable name=\"").append(name) += "\"/>";
    out += "</head>\n<results>\n";
  }

  void Solution(std::span<const std::string_view> terms, std::string& out) override {
    out += "<result>";
    for (size_t i = 0; i < terms.size(); ++i) {
      if (terms[i].empty()) continue;
      out.append("<binding name=\"").append(variables_[i]).append("\">");
      Term(terms[i], out);
      out += "</binding>";
    }
    out += "</result>\n";
  }

  void Tail(std::string& out) override { out += "</results>\n</sparql>\n"; }

 private:
  static constexpr std::string_view kStart =
      "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n";

  static void Term(std::string_view term, std::string& out) {
    size_t depth = 0;
    for (; KindOf(term) == TermKind::kTripleTerm; ++depth) {
      const Statement parts = SplitTripleTerm(term);
      Simple(parts.subject, out += "<triple><subject>");
      Simple(parts.predicate, out += "</subject><predicate>");
      out += "</predicate><object>";
      term = parts.object;
    }
    Simple(term, out);
    for (; depth > 0; --depth) out += "</object></triple>";
  }

  static void Simple(std::string_view term, std::string& out) {
    const auto text = [&](std::string_view before, std::string_view part, std::string_view after) {
      try {
        AppendXmlText(out += before, part, term, Syntax::kRdfXml);
      } catch (const Error&) {
        throw Error("XML can't hold a character of " + Shortened(term) +
                    "\n  JSON and TSV hold everything.");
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

std::unique_ptr<Layout> MakeJsonLayout() { return std::make_unique<JsonLayout>(); }
std::unique_ptr<Layout> MakeXmlLayout() { return std::make_unique<XmlLayout>(); }

}  // namespace ingot::sparql
