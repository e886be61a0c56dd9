#pragma once

// A structure in the format that was asked for.

#include <string>
#include <vector>

#include "tools/analysis/output.h"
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

// In the order of StructureFormat.
std::vector<FormatName> StructureFormats();

struct StructureDocument {
  StructureFormat format = StructureFormat::kTable;
  bool reverse_cardinalities = false;  // For OWL.

  bool needs_graphviz() const { return format >= StructureFormat::kSvg; }

  // The picture that the format holds, if any. Throws like ClassDiagram and LayOut.
  std::string Draw(const Structure& structure, const DiagramLimits& limits, Budget& budget,
                   Progress& progress) const;
  // `picture` is what Draw gave.
  void Write(const Structure& structure, std::string_view picture, Text& out) const;
};

// Where the errors of a network go: "books.xgmml" gives "books_error.xgmml".
std::string ErrorReportPath(std::string_view path);

}  // namespace ingot::analysis
