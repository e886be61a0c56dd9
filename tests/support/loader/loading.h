#pragma once

// Helpers for tests that run a load and inspect its image.

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "loader/load.h"
#include "tests/support/fault_trials.h"
#include "tests/support/folders.h"

namespace ingot {

// A load of `paths`. By default it uses the minimum memory and one thread.
struct TestLoad {
  TestLoad(std::string image, std::vector<std::string> paths);

  // Shrinks the limits, so that a small input needs many fragments, chunks, tasks and merge passes.
  TestLoad& WithSmallLimits(uint64_t chunk_statements);
  LoadReport Run(FileSystem& files = LocalFileSystem());
  // Runs the load. Returns the message of the Error that it throws, or "" if it succeeds.
  std::string RunForError(FileSystem& files = LocalFileSystem());

  std::vector<std::string> paths;
  LoadPlan plan;
  Resources resources{.threads = 1, .memory_bytes = kMinMemoryBytes};
  std::function<void(Progress&)> on_start;
  std::function<void(const std::string&)> on_message;
  std::string messages;  // The progress messages of the last run.
};

// Returns the statements in the order of `index`, as lines "s p o g". The default graph is "".
std::vector<std::string> StatementsOf(const std::string& image, const std::string& index = "pso");

// Returns pseudo-random N-Quads with duplicates and without blank nodes, one statement on each
// line. Adds each statement to `model` in the format of StatementsOf.
std::string RandomQuads(uint64_t seed, size_t count, std::set<std::string>* model = nullptr);

inline bool Contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace ingot
