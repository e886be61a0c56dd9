#pragma once

#include <optional>
#include <string>

#include "tools/common/resolve.h"

namespace ingot {

struct ExportOptions {
  std::string output = "-";  // Its name decides the compression.
  std::string format;        // As --format spells it. Empty leaves it to the name of the output.
  // Only this graph: an IRI, a blank node label with its "_:", or "default".
  std::optional<std::string> graph;
  bool merge_graphs = false;  // All statements as one graph without a name, each once.
  bool inferred = false;
  std::string index;       // The one to read. Empty for whichever is cheapest.
  bool verify = false;     // Reads the output back with Serd, or says why Serd can't.
  ResolveOptions resolve;  // For tests. Its memory is ignored.
};

struct ExportReport {
  uint64_t statements = 0;
  uint64_t bytes = 0;
  std::string format;
  bool verified = false;
};

// "nt, nq, ..., hdt"
std::string ExportFormats();

// Writes the statements of an image as one document. Nothing is left out unasked: a statement that
// the format can't hold is an Error, and then no file appears. Throws UsageError for bad options.
ExportReport Export(Job& job, const Image& image, const ExportOptions& options);

}  // namespace ingot
