#pragma once

// GraphDB's storage-tool in Ingot's words.

#include <string>
#include <vector>

#include "base/job.h"
#include "format/image/image.h"

namespace ingot::graphdb {

// What is not given is empty.
struct StorageCall {
  std::string command;
  std::string storage;
  std::string source_index;
  std::string destination_index;
  std::string old_iri;
  std::string new_iri;
  std::string destination_file;
};

// Gives the options of version 8, such as -storage=DIR, their second dash.
void RespellOldOptions(std::vector<std::string>& arguments);

// The words after "ingot" that do the same. Throws UsageError.
std::vector<std::string> NativeCommand(const StorageCall& call);

// The other half of epool: writes each IRI that breaks RFC 3987 on a line, and counts them.
uint64_t ListInvalidIris(Job& job, const Image& image, File& out);

}  // namespace ingot::graphdb
