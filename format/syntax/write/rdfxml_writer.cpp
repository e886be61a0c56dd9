// Writes RDF/XML with one rdf:Description per subject. Only elements that need RDF 1.2 declare it.

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/prefix_table.h"
#include "format/syntax/write/writers.h"
#include "format/syntax/write/xml_text.h"
#include "format/syntax/xml/names.h"

namespace ingot {
namespace {

constexpr Syntax kRdfXml = Syntax::kRdfXml;

// XML reserves two namespaces, and RDF/XML reserves all that extend the RDF namespace.
bool IsUsableNamespace(std::string_view iri) {
  return iri != kXmlNamespace && iri != kXmlnsNamespace &&
         (iri == rdf::kNamespace || !iri.starts_with(rdf::kNamespace));
}

bool IsXmlPrefix(const Prefix& prefix) {
  return IsElementName(prefix.name) && !EqualsIgnoringCase(prefix.name.substr(0, 3), "xml") &&
         prefix.name != "its" && IsUsableNamespace(prefix.iri) &&
         prefix.iri.find("\xEF\xBF") == std::string::npos;
}

std::vector<Prefix> WithRdfPrefix(std::vector<Prefix> prefixes) {
  prefixes.insert(prefixes.begin(), {"rdf", std::string(rdf::kNamespace)});
  return prefixes;
}

// `start` is the text up to and including the opening quote.
void WriteAttribute(std::string_view start, std::string_view value, std::string_view term,
                    std::string& out) {
  out += start;
  AppendXmlText(out, value, term, kRdfXml);
  out += '"';
}

void WriteResourceAttribute(std::string_view start, std::string_view term, std::string& out) {
  if (KindOf(term) == TermKind::kIri) return WriteAttribute(start, IriOf(term), term, out);
  out += " rdf:nodeID=\"";
  // An XML name cannot start with a digit, so such a label gets a leading '_'. So does a label that
  // already starts with '_', which keeps distinct labels distinct.
  if (IsAsciiDigit(term[2]) || term[2] == '_') out += '_';
  out += term.substr(2);
  out += '"';
}

class RdfXmlWriter final : public RdfWriter {
 public:
  explicit RdfXmlWriter(const std::vector<Prefix>& prefixes)
      : prefixes_(WithRdfPrefix(prefixes), IsXmlPrefix) {}

  void WriteHeader(std::string& out) const override {
    out.append(kXmlDeclaration).append("<rdf:RDF");
    for (const Prefix& prefix : prefixes_.declared()) {
      WriteAttribute("\n    xmlns:" + prefix.name + "=\"", prefix.iri, prefix.iri, out);
    }
    out += ">\n";
  }

  void WriteStatements(const Statement* before, std::span<const Statement> statements,
                       std::string& out) const override {
    for (const Statement& statement : statements) {
      RequireDefaultGraph(kRdfXml, statement);
      if (before == nullptr || before->subject != statement.subject) {
        out += before == nullptr ? "  " : "  </rdf:Description>\n  ";
        OpenDescription(statement.subject, out);
        out += '\n';
      }
      out += "    ";
      WriteProperty(statement, out);
      out += '\n';
      before = &statement;
    }
  }

  void WriteFooter(const Statement* last, std::string& out) const override {
    if (last != nullptr) out += "  </rdf:Description>\n";
    out += "</rdf:RDF>\n";
  }

 private:
  struct Name {
    std::string_view prefix;  // Empty if the element declares its own default namespace.
    std::string_view local;

    void AppendTo(std::string& out) const {
      if (!prefix.empty()) out.append(prefix).push_back(':');
      out += local;
    }
  };

  static void OpenDescription(std::string_view subject, std::string& out) {
    out += "<rdf:Description";
    WriteResourceAttribute(" rdf:about=\"", subject, out);
    out += '>';
  }

  void WriteProperty(Statement statement, std::string& out) const {
    std::vector<Name> open;
    while (KindOf(statement.object) == TermKind::kTripleTerm) {
      open.push_back(WriteStartTag(statement.predicate, out));
      out += R"( rdf:version="1.2" rdf:parseType="Triple">)";
      statement = SplitTripleTerm(statement.object);
      OpenDescription(statement.subject, out);
    }
    const Name name = WriteStartTag(statement.predicate, out);
    if (KindOf(statement.object) == TermKind::kLiteral) {
      WriteLiteral(statement.object, out);
      WriteEndTag(name, out);
    } else {
      WriteResourceAttribute(" rdf:resource=\"", statement.object, out);
      out += "/>";
    }
    for (; !open.empty(); open.pop_back()) {
      out += "</rdf:Description>";
      WriteEndTag(open.back(), out);
    }
  }

  // Leaves the tag open for attributes.
  Name WriteStartTag(std::string_view predicate, std::string& out) const {
    const std::string_view iri = IriOf(predicate);
    if (iri.starts_with(rdf::kNamespace) &&
        RdfNameOf(iri.substr(rdf::kNamespace.size())) > RdfName::kType) {
      ThrowUnrepresentable(kRdfXml, "a predicate that is a reserved RDF/XML name", predicate);
    }
    out += '<';
    if (const Prefix* prefix = prefixes_.Find(iri, IsElementName)) {
      const Name name{prefix->name, iri.substr(prefix->iri.size())};
      name.AppendTo(out);
      return name;
    }
    const std::string_view local = LongestElementName(iri);
    const std::string_view namespace_iri = iri.substr(0, iri.size() - local.size());
    if (local.empty() || !IsUsableNamespace(namespace_iri)) {
      ThrowUnrepresentable(kRdfXml, "a predicate that does not end in an XML name", predicate);
    }
    out += local;
    WriteAttribute(" xmlns=\"", namespace_iri, predicate, out);
    return {{}, local};
  }

  static void WriteEndTag(const Name& name, std::string& out) {
    out += "</";
    name.AppendTo(out);
    out += '>';
  }

  static void WriteLiteral(std::string_view term, std::string& out) {
    const LiteralParts parts = SplitLiteral(term);
    if (!parts.datatype.empty())
      WriteAttribute(" rdf:datatype=\"", IriOf(parts.datatype), term, out);
    if (!parts.language.empty()) WriteAttribute(" xml:lang=\"", parts.language, term, out);
    if (!parts.direction.empty()) {
      WriteAttribute(R"( rdf:version="1.2" xmlns:its=")", kItsNamespace, term, out);
      WriteAttribute(R"( its:version="2.0" its:dir=")", parts.direction, term, out);
    }
    out += '>';
    AppendXmlText(out, parts.escaped, term, kRdfXml);
  }

  PrefixTable prefixes_;
};

}  // namespace

std::unique_ptr<RdfWriter> MakeRdfXmlWriter(const std::vector<Prefix>& prefixes) {
  return std::make_unique<RdfXmlWriter>(prefixes);
}

}  // namespace ingot
