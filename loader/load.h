#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/job.h"
#include "format/image/manifest.h"
#include "loader/infer/options.h"
#include "loader/parse/input.h"
#include "loader/parse/summary.h"
#include "runtime/workspace.h"

namespace ingot {

struct LoadPlan {
  std::string image;
  bool replace = false;  // --force
  bool append = false;   // --append: `image`, if it exists, comes before `images`.
  // Their statements come before those of `inputs`, and their prefixes, settings and indexes too.
  std::vector<std::string> images;
  std::vector<Input> inputs;
  ParseOptions parse;
  std::vector<std::string> indexes{"pso", "pos"};  // Those two are built in any case.
  std::map<std::string, std::string> settings;     // For the manifest.
  std::string rejects;                             // --rejects
  RecoveryOptions recovery;                               // Load adds the content options to its identity.
  Tuning tuning;
  InferenceOptions inference;
};

struct LoadReport {
  Manifest manifest;
  ParseSummary summary;
  uint64_t duplicates = 0;
  uint64_t runs = 0;
  bool resumed = false;
  uint64_t parsed_bytes = 0;  // By this process.
  uint64_t peak_temp_bytes = 0;
  InferenceReport inference;
};

// The files that `arguments` name, as FindInputs finds them.
std::vector<Input> InputsOf(FileSystem& files, const std::vector<std::string>& arguments,
                            uint64_t& passed_over, ThreadPool* threads = nullptr);

// Whenever this stops, `plan.image` holds what it held before or the whole new image, and a call
// with the same plan goes on from the last recovery point.
LoadReport Load(const LoadPlan& plan, Job& job);

}  // namespace ingot
