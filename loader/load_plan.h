#pragma once

// The arguments and the result of Load.

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/file_system.h"
#include "base/thread_pool.h"
#include "format/image/manifest.h"
#include "loader/infer/options.h"
#include "loader/parse/input.h"
#include "loader/parse/summary.h"
#include "runtime/workspace.h"

namespace ingot {

struct LoadPlan {
  std::string image;     // The destination.
  bool replace = false;  // --force
  bool append = false;   // --append: if the destination exists, it is the first source image.
  // The source images. Their statements, prefixes, settings and indexes precede those of `inputs`.
  std::vector<std::string> images;
  std::vector<Input> inputs;
  ParseOptions parse;
  std::vector<std::string> indexes{"pso", "pos"};  // pso and pos are built even if not listed.
  std::map<std::string, std::string> settings;     // Stored in the manifest.
  std::string rejects;                             // --rejects
  RecoveryOptions recovery;                        // Load adds the content options to its identity.
  Tuning tuning;
  InferenceOptions inference;
};

struct LoadReport {
  Manifest manifest;
  ParseSummary summary;
  uint64_t duplicates = 0;  // The statements that were dropped as duplicates.
  uint64_t runs = 0;        // The number of chunks that contained statements.
  bool resumed = false;
  uint64_t parsed_bytes = 0;  // Excludes what earlier attempts parsed.
  uint64_t peak_temp_bytes = 0;
  InferenceReport inference;
};

// Expands command-line `arguments` with FindInputs, and returns the files as inputs of a load.
std::vector<Input> FindLoadInputs(FileSystem& files, const std::vector<std::string>& arguments,
                                  uint64_t& skipped_files, ThreadPool* threads = nullptr);

// Throws Error if the plan's destination or its --rejects file cannot be used. An existing image is
// accepted here, because it may be the result of an earlier attempt at the same load.
void ValidateOutputPaths(const LoadPlan& plan, FileSystem& files);

}  // namespace ingot
