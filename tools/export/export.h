#pragma once

// Implements `ingot export` (docs/export.md).

#include <optional>
#include <string>
#include <vector>

#include "tools/common/resolve_terms.h"
#include "tools/export/prefixes.h"

namespace ingot {

struct ExportOptions {
  std::string output = "-";  // The file name determines the compression.
  std::string format;        // A value of --format. If it is empty, the file name decides.
  // Selects one graph: an IRI, a blank node label including "_:", or "default".
  std::optional<std::string> graph;
  bool merge_graphs = false;   // Writes the distinct triples of all graphs as the default graph.
  bool inferred = false;       // Includes inferred statements.
  std::string inferred_graph;  // An IRI term. Includes inferred statements, in this graph.
  std::string index;           // The index to read. If it is empty, the cheapest is used.
  bool verify = false;         // Reads the output back with Serd, or warns if Serd cannot read it.
  uint64_t split = 0;      // The number of files to write, or zero for one that is not numbered.
  bool hdt_index = false;  // Also writes the side index of an HDT file.
  PrefixOptions prefixes;
  std::string jena_version;  // --jena-version
  bool replace = false;      // --force: replaces an existing store.
  RecoveryOptions recovery;  // The export completes its fingerprints.
  ResolveOptions resolve;    // Only tests set this. Its memory_bytes is ignored.
};

struct ExportReport {
  uint64_t statements = 0;
  uint64_t bytes = 0;  // Of all files together.
  std::string format;
  bool verified = false;
  std::vector<std::string> files;
};

// Returns the values of --format as a list for messages: "nt, nq, ..., nativestore".
std::string ExportFormats();

// Writes the statements of an image as files. If the format cannot represent a selected statement,
// this throws Error and creates no file. Throws UsageError for invalid options.
// Requires: the format is not that of a store (export_store.h).
ExportReport Export(Job& job, const Image& image, const ExportOptions& options);

}  // namespace ingot
