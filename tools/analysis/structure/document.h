#pragma once

// Writes a Structure in each output format (docs/analysis.md, "Formats").

#include <string>
#include <string_view>
#include <vector>

#include "tools/analysis/output/destination.h"
#include "tools/analysis/output/diagram.h"
#include "tools/analysis/output/term_names.h"
#include "tools/analysis/structure/structure.h"

namespace ingot {

// Returns the text of the embedded file "report.css" or "report.js".
std::string_view ReportAsset(std::string_view name);

namespace analysis {

enum class StructureFormat : uint8_t {
  kTable,
  kJson,
  kRdf,
  kOwl,
  kShex,
  kShacl,
  kXgmml,
  kDot,
  kSvg,
  kHtml
};

// Returns the formats in the order of StructureFormat.
std::vector<OutputFormat> StructureFormats();

struct StructureDocument {
  StructureFormat format = StructureFormat::kTable;
  bool reverse_cardinalities = false;  // For OWL.

  bool needs_graphviz() const { return format >= StructureFormat::kSvg; }

  // Returns the diagram that the format needs, as DOT or SVG, or else an empty string.
  // Throws what ClassDiagram and RenderSvg throw.
  std::string Draw(const Structure& structure, const DiagramLimits& limits, MemoryAccount& memory,
                   Progress& progress) const;
  // `diagram` is the result of Draw.
  void Write(const Structure& structure, std::string_view diagram, TextWriter& out) const;
};

// Returns the path of the XGMML network of violations: "books_error.xgmml" for "books.xgmml".
std::string ErrorReportPath(std::string_view path);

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

// The writers share the following helpers.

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
// Returns text such as "3 statements whose subject has no class".
std::string ExplainViolation(const Violation& violation);

}  // namespace analysis
}  // namespace ingot
