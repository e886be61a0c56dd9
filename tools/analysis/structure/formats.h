#pragma once

// The writers for a Structure (docs/analysis.md, "Formats"), and the helpers that they share.

#include <string>
#include <string_view>

#include "tools/analysis/output/diagram.h"
#include "tools/analysis/output/term_names.h"
#include "tools/analysis/output/text_writer.h"
#include "tools/analysis/structure/structure.h"

namespace ingot {

// Returns the text of the embedded file "report.css" or "report.js".
std::string_view ReportAsset(std::string_view name);

namespace analysis {

void WriteTable(const Structure& structure, TextWriter& out);
void WriteJson(const Structure& structure, TextWriter& out);
// Writes Turtle in RDF2Graph's vocabulary.
void WriteRdf(const Structure& structure, TextWriter& out);
// Writes Turtle. Requires: structure.inherited, because an axiom also applies to subclasses.
void WriteOwl(const Structure& structure, bool reverse_cardinalities, TextWriter& out);
void WriteShacl(const Structure& structure, TextWriter& out);
void WriteShex(const Structure& structure, TextWriter& out);
// The classes and the violations are two separate XGMML networks.
void WriteXgmml(const Structure& structure, TextWriter& out);
void WriteXgmmlErrors(const Structure& structure, TextWriter& out);
// Returns the diagram in the DOT language. The box of class `i` has the id "class-i". Throws Error
// if `memory` is exhausted.
std::string ClassDiagram(const Structure& structure, const DiagramLimits& limits,
                         MemoryAccount& memory);
// `svg` is the rendered class diagram.
void WriteHtml(const Structure& structure, std::string_view svg, TextWriter& out);

TermNames NamesOf(const Structure& structure, const std::vector<Prefix>& fixed = {});
// Serializes a class. A class without an IRI becomes a blank node of the document.
std::string SerializeClass(const Structure& structure, const TermNames& names, ClassIndex index);
bool HasIri(const Class& type);
void WritePrefixes(const TermNames& names, TextWriter& out);
// Returns the listed classes by descending number of instances.
std::vector<ClassIndex> LargestFirst(const Structure& structure);
// Returns the nearest ancestors that are listed.
std::vector<ClassIndex> ListedParents(const Structure& structure, ClassIndex index);
// Returns text such as "3 classes, 5 predicates, 7 links, 1 error".
std::string Headline(const Structure& structure);
// Returns text such as "2 instances, 5 with subclasses".
std::string DescribeInstances(const Class& type);
// Returns the example triples in N-Triples syntax.
std::vector<std::string> ExamplesOf(const Structure& structure, const Violation& violation);
// Returns a clause that continues "3 statements", such as "whose subject has no class".
std::string_view ExplainViolation(Violation::Kind kind);

}  // namespace analysis
}  // namespace ingot
