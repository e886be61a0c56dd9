// RDF/XML: one rdf:Description for each subject. It uses RDF 1.2 only in the elements that need it.

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/namespaces.h"
#include "format/syntax/write/writers.h"
#include "format/syntax/write/xml_text.h"
#include "format/syntax/xml/names.h"

namespace ingot {
namespace {

constexpr Syntax kRdfXml = Syntax::kRdfXml;

// XML keeps two for itself, and RDF/XML all that extend its own.
bool IsUsableNamespace(std::string_view iri) {
  return iri != kXmlNamespace && iri != kXmlnsNamespace &&
         (iri == rdf::kNamespace || !iri.starts_with(rdf::kNamespace));
}

bool IsXmlPrefix(const Prefix& prefix) {
  return IsElementName(prefix.name) && !EqualsIgnoringCase(prefix.name.substr(0, 3), "xml") &&
         prefix.name != "its" && IsUsableNamespace(prefix.iri) &&
         prefix.iri.find("\xEF\xBF") == std::string::npos;
}

std::vector<Prefix> AfterRdf(std::vector<Prefix> prefixes) {
  prefixes.insert(prefixes.begin(), {"rdf", std::string(rdf::kNamespace)});
  return prefixes;
}

// `start` runs up to the opening quote.
void Attribute(std::string_view start, std::string_view value, std::string_view term,
               std::string& out) {
  out += start;
  AppendXmlText(out, value, term, kRdfXml);
  out += '"';
}

void ResourceAttribute(std::string_view start, std::string_view term, std::string& out) {
  if (KindOf(term) == TermKind::kIri) return Attribute(start, IriOf(term), term, out);
  out += " rdf:nodeID=\"";
  // An XML name can't start with a digit. Labels that start with the filler get one too, so that
  // no two become one.
  if (IsAsciiDigit(term[2]) || term[2] == '_') out += '_';
  out += term.substr(2);
  out += '"';
}

class RdfXmlWriter final : public Writer {
 public:
  explicit RdfXmlWriter(const std::vector<Prefix>& prefixes)
      : namespaces_(AfterRdf(prefixes), IsXmlPrefix) {}

  void Header(std::string& out) const override {
    out.append(kXmlDeclaration).append("<rdf:RDF");
    for (const Prefix& prefix : namespaces_.declared()) {
      Attribute("\n    xmlns:" + prefix.name + "=\"", prefix.iri, prefix.iri, out);
    }
    out += ">\n";
  }

  void Slice(const Statement* before, std::span<const Statement> statements,
             std::string& out) const override {
    for (const Statement& statement : statements) {
      RequireDefaultGraph(kRdfXml, statement);
      if (before == nullptr || before->subject != statement.subject) {
        out += before == nullptr ? "  " : "  </rdf:Description>\n  ";
        OpenDescription(statement.subject, out);
        out += '\n';
      }
      out += "    ";
      Property(statement, out);
      out += '\n';
      before = &statement;
    }
  }

  void Footer(const Statement* last, std::string& out) const override {
    if (last != nullptr) out += "  </rdf:Description>\n";
    out += "</rdf:RDF>\n";
  }

 private:
  struct Name {
    std::string_view prefix;  // Empty where the element declares its own namespace.
    std::string_view local;

    void AppendTo(std::string& out) const {
      if (!prefix.empty()) out.append(prefix).push_back(':');
      out += local;
    }
  };

  static void OpenDescription(std::string_view subject, std::string& out) {
    out += "<rdf:Description";
    ResourceAttribute(" rdf:about=\"", subject, out);
    out += '>';
  }

  void Property(Statement statement, std::string& out) const {
    std::vector<Name> open;
    while (KindOf(statement.object) == TermKind::kTripleTerm) {
      open.push_back(StartTag(statement.predicate, out));
      out += R"( rdf:version="1.2" rdf:parseType="Triple">)";
      statement = SplitTripleTerm(statement.object);
      OpenDescription(statement.subject, out);
    }
    const Name name = StartTag(statement.predicate, out);
    if (KindOf(statement.object) == TermKind::kLiteral) {
      Literal(statement.object, out);
      EndTag(name, out);
    } else {
      ResourceAttribute(" rdf:resource=\"", statement.object, out);
      out += "/>";
    }
    for (; !open.empty(); open.pop_back()) {
      out += "</rdf:Description>";
      EndTag(open.back(), out);
    }
  }

  // Leaves the tag open for attributes.
  Name StartTag(std::string_view predicate, std::string& out) const {
    const std::string_view iri = IriOf(predicate);
    if (iri.starts_with(rdf::kNamespace) &&
        RdfNameOf(iri.substr(rdf::kNamespace.size())) > RdfName::kType) {
      CannotHold(kRdfXml, "a predicate that is a word of its own grammar", predicate);
    }
    out += '<';
    if (const Prefix* prefix = namespaces_.Find(iri, IsElementName)) {
      const Name name{prefix->name, iri.substr(prefix->iri.size())};
      name.AppendTo(out);
      return name;
    }
    const std::string_view local = LongestElementName(iri);
    const std::string_view space = iri.substr(0, iri.size() - local.size());
    if (local.empty() || !IsUsableNamespace(space)) {
      CannotHold(kRdfXml, "a predicate that does not end in an XML name", predicate);
    }
    out += local;
    Attribute(" xmlns=\"", space, predicate, out);
    return {{}, local};
  }

  static void EndTag(const Name& name, std::string& out) {
    out += "</";
    name.AppendTo(out);
    out += '>';
  }

  static void Literal(std::string_view term, std::string& out) {
    const LiteralParts parts = SplitLiteral(term);
    if (!parts.datatype.empty()) Attribute(" rdf:datatype=\"", IriOf(parts.datatype), term, out);
    if (!parts.language.empty()) Attribute(" xml:lang=\"", parts.language, term, out);
    if (!parts.direction.empty()) {
      Attribute(R"( rdf:version="1.2" xmlns:its=")", kItsNamespace, term, out);
      Attribute(R"( its:version="2.0" its:dir=")", parts.direction, term, out);
    }
    out += '>';
    AppendXmlText(out, parts.escaped, term, kRdfXml);
  }

  Namespaces namespaces_;
};

}  // namespace

std::unique_ptr<Writer> MakeRdfXmlWriter(const std::vector<Prefix>& prefixes) {
  return std::make_unique<RdfXmlWriter>(prefixes);
}

}  // namespace ingot
