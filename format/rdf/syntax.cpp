#include "format/rdf/syntax.h"

#include <algorithm>
#include <array>

#include "format/rdf/characters.h"

namespace ingot {
namespace {

struct SyntaxInfo {
  Syntax syntax;
  std::string_view name;
  std::string_view title;
  bool has_graphs;
  std::array<std::string_view, 4> extensions;
};

// The entries are in the order of the Syntax enumeration.
constexpr SyntaxInfo kSyntaxes[] = {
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

const SyntaxInfo& InfoOf(Syntax syntax) { return kSyntaxes[static_cast<size_t>(syntax)]; }

}  // namespace

std::string_view SyntaxName(Syntax syntax) { return InfoOf(syntax).name; }

std::string_view SyntaxTitle(Syntax syntax) { return InfoOf(syntax).title; }

bool HasGraphs(Syntax syntax) { return InfoOf(syntax).has_graphs; }

std::optional<Syntax> SyntaxNamed(std::string_view name) {
  for (const SyntaxInfo& info : kSyntaxes) {
    if (info.name == name) return info.syntax;
  }
  return std::nullopt;
}

std::string SyntaxNames() {
  std::string names;
  for (const SyntaxInfo& info : kSyntaxes) {
    names.append(names.empty() ? "" : ", ").append(info.name);
  }
  return names;
}

std::optional<Syntax> SyntaxOfExtension(std::string_view extension) {
  if (extension.empty()) return std::nullopt;
  std::string lower(extension);
  for (char& c : lower) c = AsciiLower(c);
  for (const SyntaxInfo& info : kSyntaxes) {
    if (std::ranges::count(info.extensions, lower) > 0) return info.syntax;
  }
  return std::nullopt;
}

}  // namespace ingot
