#pragma once

// The interface of the writers of all RDF syntaxes.

#include <span>
#include <string>

#include "format/rdf/statement.h"
#include "format/rdf/syntax.h"

namespace ingot {

// Serializes a document as a header, any number of statement ranges, and a footer. Each method
// appends to `out`. A writer is stateless, so threads may serialize ranges concurrently, and the
// concatenated output is the same wherever the ranges are split.
//
// Statements may come in any order. Only adjacent statements are grouped by graph, subject and
// predicate, so sort them in that order if GroupsStatements is true for the syntax.
class RdfWriter {
 public:
  virtual ~RdfWriter() = default;

  virtual void WriteHeader(std::string& out) const = 0;

  // `before` is the statement that precedes `statements` in the document, or null. Throws an Error
  // that names the term if the syntax cannot represent a statement (docs/inputs.md, "Formats").
  // That includes a named graph unless HasGraphs is true; to write such statements anyway, clear
  // their graph.
  virtual void WriteStatements(const Statement* before, std::span<const Statement> statements,
                               std::string& out) const = 0;

  // `last` is the document's last statement, or null if the document is empty.
  virtual void WriteFooter(const Statement* last, std::string& out) const = 0;
};

// Returns whether sorted statements make a shorter and more readable document in `syntax`.
inline bool GroupsStatements(Syntax syntax) { return syntax > Syntax::kNQuads; }

// Returns whether the writer of `syntax` declares the prefixes that it is given.
inline bool HasPrefixes(Syntax syntax) {
  return GroupsStatements(syntax) && syntax != Syntax::kTriX && syntax != Syntax::kJsonLd;
}

}  // namespace ingot
