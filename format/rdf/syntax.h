#pragma once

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
  kJsonLd,  // Also newline-delimited.
};

// As --format spells it, such as "ttl".
std::string_view SyntaxName(Syntax syntax);
// As people spell it, such as "Turtle".
std::string_view SyntaxTitle(Syntax syntax);
std::optional<Syntax> SyntaxNamed(std::string_view name);
// "nt, nq, ttl, ..."
std::string SyntaxNames();
// `extension` has no dot, and may be in any case.
std::optional<Syntax> SyntaxOfExtension(std::string_view extension);

bool HasGraphs(Syntax syntax);
// Whether a TextParser reads it, in pieces. A StatementReader reads the others.
inline bool IsTurtleFamily(Syntax syntax) { return syntax <= Syntax::kN3; }

}  // namespace ingot
