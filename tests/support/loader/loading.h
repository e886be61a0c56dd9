#pragma once

// What the loader's tests share.

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "loader/load.h"
#include "tests/support/fault_trials.h"
#include "tests/support/folders.h"

namespace ingot {

// A load of `paths` with the least memory and one thread, unless a test says otherwise.
struct TestLoad {
  TestLoad(std::string image, std::vector<std::string> paths);

  // So that a few statements take every path: many pieces, chunks, tasks and passes.
  TestLoad& InSmallSteps(uint64_t chunk_statements);
  LoadReport Run(FileSystem& files = LocalFileSystem());
  // The message of the Error that the load ends with, or "" if it succeeds.
  std::string Failure(FileSystem& files = LocalFileSystem());

  std::vector<std::string> paths;
  LoadPlan plan;
  Resources resources{.threads = 1, .memory_bytes = kMinMemoryBytes};
  std::function<void(Progress&)> on_start;
  std::function<void(const std::string&)> on_message;
  std::string messages;  // Of the last run.
};

// The lines "s p o g", with nothing for the default graph, in the order of an index.
std::vector<std::string> StatementsOf(const std::string& image, const std::string& index = "pso");

// Seeded N-Quads, one statement to a line, with repeats. Adds each to `model` as StatementsOf
// gives it. There are no blank nodes.
std::string RandomQuads(uint64_t seed, size_t count, std::set<std::string>* model = nullptr);

inline bool Contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace ingot
