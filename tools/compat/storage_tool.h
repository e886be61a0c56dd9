#pragma once

// Translates the command line of GraphDB's storage-tool to an Ingot command (docs/graphdb.md).

#include <string>
#include <vector>

#include "base/job.h"
#include "format/image/image.h"

namespace ingot::graphdb {

// An option that was not given is empty.
struct StorageToolOptions {
  std::string command;
  std::string storage;
  std::string source_index;
  std::string destination_index;
  std::string old_iri;
  std::string new_iri;
  std::string destination_file;
};

// Adds a second dash to the options of GraphDB 8, such as -storage=DIR.
void NormalizeLegacyOptions(std::vector<std::string>& arguments);

// Returns the equivalent Ingot command line, without the leading "ingot". Throws UsageError.
std::vector<std::string> TranslateStorageCommand(const StorageToolOptions& options);

// Writes each IRI that violates RFC 3987 to `out`, one per line, and returns their number. The
// command epool does this after a scan.
uint64_t ListInvalidIris(Job& job, const Image& image, File& out);

}  // namespace ingot::graphdb
