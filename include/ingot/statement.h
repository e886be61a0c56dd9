#pragma once

// An RDF statement, and the canonical form in which Ingot represents terms.

#include <string_view>

namespace ingot {

// Four terms, each in the canonical form of N-Quads 1.2:
//
//   <http://example.org/a>   _:label   "text"   "text"@en-gb--rtl   "01"^^<http://…#integer>
//   <<( <http://example.org/s> <http://example.org/p> "o" )>>
//
// Two terms are equal in RDF exactly when their bytes are. A term is valid UTF-8 and contains no
// control character below U+0020. In byte order, literals come first, then triple terms, IRIs and
// blank nodes.
struct Statement {
  std::string_view subject;
  std::string_view predicate;
  std::string_view object;
  std::string_view graph;  // Empty for the default graph.
};

}  // namespace ingot
