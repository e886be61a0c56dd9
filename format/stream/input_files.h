#pragma once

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
  bool repeatable = true;  // False for "-" and pipes, which have no size or time either.
};

// The files that `arguments` name, in that order. A directory is searched recursively in sorted
// order, each folder once however many links lead to it. There, hidden entries and files that are
// no input (see JudgeName) are added to `passed_over`. Throws Error for a missing argument.
// `threads`, if given, share the examining of a large directory's entries.
std::vector<InputFile> FindInputs(FileSystem& files, const std::vector<std::string>& arguments,
                                  uint64_t& passed_over, ThreadPool* threads = nullptr);

}  // namespace ingot
