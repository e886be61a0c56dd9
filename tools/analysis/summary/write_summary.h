#pragma once

// Writes a Summary as RDF or as a diagram.

#include <string>

#include "format/rdf/syntax.h"
#include "tools/analysis/output/diagram.h"
#include "tools/analysis/output/text_writer.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

// With `counts`, also writes how many resources or statements each node and edge represents.
void WriteSummary(const Summary& summary, Syntax syntax, bool counts, TextWriter& out);
// Returns the diagram in the DOT language. Throws Error if `memory` is exhausted.
std::string SummaryDiagram(const Summary& summary, const DiagramLimits& limits,
                           MemoryAccount& memory);
// Returns text such as "baseline summary, 4 nodes and 6 edges".
std::string Headline(const Summary& summary);

}  // namespace ingot::analysis
