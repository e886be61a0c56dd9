#include "format/rdf/syntax.h"

#include <algorithm>
#include <array>

#include "format/rdf/characters.h"

namespace ingot {
namespace {

struct Description {
  Syntax syntax;
  std::string_view name;
  std::string_view title;
  bool has_graphs;
  std::array<std::string_view, 4> extensions;
};

// In the order of the enumeration.
constexpr Description kSyntaxes[] = {
    {Syntax::kNTriples, "nt", "N-Triples", false, {"nt", "ntriples"}},
    {Syntax::kNQuads, "nq", "N-Quads", true, {"nq", "nquads"}},
    {Syntax::kTurtle, "ttl", "Turtle", false, {"ttl", "turtle"}},
    {Syntax::kTriG, "trig", "TriG", true, {"trig"}},
    {Syntax::kN3, "n3", "N3", false, {"n3"}},
    {Syntax::kRdfXml, "rdfxml", "RDF/XML", false, {"rdf", "rdfs", "owl", "xml"}},
    {Syntax::kTriX, "trix", "TriX", true, {"trix"}},
    {Syntax::kBinaryRdf, "brf", "BinaryRDF", true, {"brf"}},
    {Syntax::kJsonLd, "jsonld", "JSON-LD", true, {"jsonld", "ndjsonld"}},
};

const Description& Describe(Syntax syntax) { return kSyntaxes[static_cast<size_t>(syntax)]; }

}  // namespace

std::string_view SyntaxName(Syntax syntax) { return Describe(syntax).name; }

std::string_view SyntaxTitle(Syntax syntax) { return Describe(syntax).title; }

bool HasGraphs(Syntax syntax) { return Describe(syntax).has_graphs; }

std::optional<Syntax> SyntaxNamed(std::string_view name) {
  for (const Description& description : kSyntaxes) {
    if (description.name == name) return description.syntax;
  }
  return std::nullopt;
}

std::string SyntaxNames() {
  std::string names;
  for (const Description& description : kSyntaxes) {
    names.append(names.empty() ? "" : ", ").append(description.name);
  }
  return names;
}

std::optional<Syntax> SyntaxOfExtension(std::string_view extension) {
  if (extension.empty()) return std::nullopt;
  std::string lower(extension);
  for (char& c : lower) c = AsciiLower(c);
  for (const Description& description : kSyntaxes) {
    if (std::ranges::count(description.extensions, lower) > 0) return description.syntax;
  }
  return std::nullopt;
}

}  // namespace ingot
