#pragma once

// The RDF syntaxes that Ingot reads and writes, with their names and file extensions.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ingot {

enum class Syntax : uint8_t {
  kNTriples,
  kNQuads,
  kTurtle,
  kTriG,
  kN3,
  kRdfXml,
  kTriX,
  kBinaryRdf,
  kJsonLd,  // Includes newline-delimited JSON-LD.
};

// Returns the name that --format takes, such as "ttl".
std::string_view SyntaxName(Syntax syntax);
// Returns the name for messages, such as "Turtle".
std::string_view SyntaxTitle(Syntax syntax);
std::optional<Syntax> SyntaxNamed(std::string_view name);
// Returns all names as a list: "nt, nq, ttl, ...".
std::string SyntaxNames();
// `extension` has no dot, and may be in any case.
std::optional<Syntax> SyntaxOfExtension(std::string_view extension);

bool HasGraphs(Syntax syntax);
// Whether `syntax` is parsed in fragments by a TextParser. A StatementReader reads the others.
inline bool IsTurtleFamily(Syntax syntax) { return syntax <= Syntax::kN3; }

}  // namespace ingot
