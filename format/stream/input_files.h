#pragma once

// Expands command-line arguments into the list of input files.

#include <cstdint>
#include <string>
#include <vector>

#include "base/file_system.h"
#include "base/thread_pool.h"

namespace ingot {

struct InputFile {
  std::string path;
  uint64_t bytes = 0;
  int64_t modified_ns = 0;
  // Whether the input can be read again. "-" and pipes cannot, and have no size or time either.
  bool repeatable = true;
};

// Returns the files that `arguments` name, in that order. A directory is searched recursively in
// sorted order, and only once even if several links lead to it. Its hidden entries and non-RDF
// files (see ClassifyName) are counted in `ignored_files`. If `threads` is given, the entries of a
// large directory are examined in parallel. Throws Error if an argument does not exist.
std::vector<InputFile> FindInputs(FileSystem& files, const std::vector<std::string>& arguments,
                                  uint64_t& ignored_files, ThreadPool* threads = nullptr);

}  // namespace ingot
