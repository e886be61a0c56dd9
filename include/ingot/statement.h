#pragma once

#include <string_view>

namespace ingot {

// Four terms, each spelled as in canonical N-Quads 1.2:
//
//   <http://example.org/a>   _:label   "text"   "text"@en-gb--rtl   "01"^^<http://…#integer>
//   <<( <http://example.org/s> <http://example.org/p> "o" )>>
//
// Two terms are equal in RDF exactly when their bytes are. A term is valid UTF-8 and holds no
// control character below U+0020. In byte order, literals come first, then triple terms, IRIs and
// blank nodes.
struct Statement {
  std::string_view subject;
  std::string_view predicate;
  std::string_view object;
  std::string_view graph;  // Empty for the default graph.
};

}  // namespace ingot
