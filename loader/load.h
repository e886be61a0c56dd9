#pragma once

// The bulk loader's entry point: builds an image from RDF files, from other images, or from both.

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "base/file_system.h"
#include "base/job.h"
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
  RecoveryOptions recovery;                        // Load completes its option fingerprint.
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

  // These fields are journaled, since an attempt that resumes at publishing skips the phases.
  static auto Fields(auto& self) {
    return std::tie(self.summary, self.duplicates, self.runs, self.inference);
  }
};

// Builds the image that `plan` describes, and publishes it atomically. After any failure,
// `plan.image` is either unchanged or the complete new image, and calling Load again with the same
// plan resumes from the last checkpoint.
LoadReport Load(const LoadPlan& plan, Job& job);

// Expands command-line `arguments` with FindInputs, and returns the files as inputs of a load.
inline std::vector<Input> FindLoadInputs(FileSystem& files,
                                         const std::vector<std::string>& arguments,
                                         uint64_t& skipped_files, ThreadPool* threads = nullptr) {
  std::vector<InputFile> found = FindInputs(files, arguments, skipped_files, threads);
  std::vector<Input> inputs;
  inputs.reserve(found.size());
  for (InputFile& file : found) inputs.push_back({std::move(file)});
  return inputs;
}

}  // namespace ingot
