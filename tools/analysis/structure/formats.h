#pragma once

// The ways to write a structure down (docs/analysis.md, "Formats").

#include <string>
#include <string_view>

#include "tools/analysis/draw/diagram.h"
#include "tools/analysis/draw/names.h"
#include "tools/analysis/draw/text.h"
#include "tools/analysis/structure/structure.h"

namespace ingot {

// "report.css" or "report.js".
std::string_view ReportFile(std::string_view name);

namespace analysis {

void WriteTable(const Structure& structure, Text& out);
void WriteJson(const Structure& structure, Text& out);
// Turtle, in RDF2Graph's vocabulary.
void WriteRdf(const Structure& structure, Text& out);
// Turtle. Requires: structure.inherited, since an axiom holds for subclasses too.
void WriteOwl(const Structure& structure, bool reverse_cardinalities, Text& out);
void WriteShacl(const Structure& structure, Text& out);
void WriteShex(const Structure& structure, Text& out);
// The network, and the errors as a network of their own.
void WriteXgmml(const Structure& structure, Text& out);
void WriteXgmmlErrors(const Structure& structure, Text& out);
// In Graphviz's language. The box of class `i` has the id "class-i". Throws Error if `budget` runs
// out.
std::string ClassDiagram(const Structure& structure, const DiagramLimits& limits, Budget& budget);
// `svg` is the class diagram, laid out.
void WriteHtml(const Structure& structure, std::string_view svg, Text& out);

// What the writers share.

Names NamesOf(const Structure& structure, const std::vector<Prefix>& fixed = {});
// Also for a class that is no IRI: it becomes a blank node of the document.
std::string SpellClass(const Structure& structure, const Names& names, ClassIndex index);
bool HasIri(const Class& type);
void WritePrefixes(const Names& names, Text& out);
// The listed classes, those with the most instances first.
std::vector<ClassIndex> LargestFirst(const Structure& structure);
// The nearest listed ancestors.
std::vector<ClassIndex> ListedParents(const Structure& structure, ClassIndex index);
// "3 classes, 5 predicates, 7 links, 1 error"
std::string Headline(const Structure& structure);
// "2 instances, 5 with subclasses"
std::string DescribeInstances(const Class& type);
// As N-Triples.
std::vector<std::string> ExamplesOf(const Structure& structure, const Flaw& flaw);
// What is wrong, after a number of statements.
std::string_view Explain(Flaw::Kind kind);

}  // namespace analysis
}  // namespace ingot
