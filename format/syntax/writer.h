#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "format/rdf/statement.h"
#include "format/rdf/syntax.h"

namespace ingot {

// Spells a document as a header, any number of slices and a footer. It keeps no state, so threads
// may write slices at once, and the pieces join to the same bytes wherever the slices are cut.
// Each method appends to `out`.
//
// Statements in any order give a right document. Those of one graph, subject and predicate share
// their spelling only where they are neighbours, so sort them that way if WritesGroups says so.
class Writer {
 public:
  virtual ~Writer() = default;

  virtual void Header(std::string& out) const = 0;

  // `before` is the statement before the first of `statements` in the document, or null.
  // Throws Error, naming the term, for a statement that the syntax can't hold (docs/inputs.md,
  // "Formats"), such as one in a named graph unless HasGraphs. To write a graph's statements in
  // such a syntax, pass them with an empty graph.
  virtual void Slice(const Statement* before, std::span<const Statement> statements,
                     std::string& out) const = 0;

  // `last` is the document's last statement, or null if it has none.
  virtual void Footer(const Statement* last, std::string& out) const = 0;
};

// Of `prefixes`, those that the syntax can spell are used, and the first of each name.
std::unique_ptr<Writer> MakeWriter(Syntax syntax, const std::vector<Prefix>& prefixes = {});

// Whether the document is shorter and easier to read if its statements are sorted.
inline bool WritesGroups(Syntax syntax) { return syntax > Syntax::kNQuads; }

// A whole document at once.
std::string WriteDocument(Syntax syntax, std::span<const Statement> statements,
                          const std::vector<Prefix>& prefixes = {});

}  // namespace ingot
