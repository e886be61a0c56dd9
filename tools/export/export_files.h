#pragma once

// The two kinds of Export. Both require valid options, and leave the report's `format` empty.

#include "format/rdf/syntax.h"
#include "tools/export/export.h"

namespace ingot {

ExportReport ExportDocuments(Job& job, const Image& image, const ExportOptions& options,
                             Syntax syntax);
ExportReport ExportHdt(Job& job, const Image& image, const ExportOptions& options);

}  // namespace ingot
