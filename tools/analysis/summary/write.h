#pragma once

#include <string>

#include "format/rdf/syntax.h"
#include "tools/analysis/draw/diagram.h"
#include "tools/analysis/draw/text.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

// With `counts`, also how many resources and statements each node and edge stands for.
void WriteSummary(const Summary& summary, Syntax syntax, bool counts, Text& out);
// In Graphviz's language. Throws Error if `budget` runs out.
std::string SummaryDiagram(const Summary& summary, const DiagramLimits& limits, Budget& budget);
// "baseline summary, 4 nodes and 6 edges"
std::string Headline(const Summary& summary);

}  // namespace ingot::analysis
