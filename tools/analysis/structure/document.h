#pragma once

// Writes a Structure in the format that the user chose.

#include <string>
#include <vector>

#include "tools/analysis/output/destination.h"
#include "tools/analysis/structure/formats.h"

namespace ingot::analysis {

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

}  // namespace ingot::analysis
