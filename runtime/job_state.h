#pragma once

// The options and the journaled state that decide whether a job may resume an earlier attempt.

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <tuple>

namespace ingot {

// The value of each option that affects a job's result, keyed by its name on the command line.
using OptionFingerprint = std::map<std::string, std::string>;

// Checksums that change when the data that a job reads or replaces changes.
struct DataFingerprints {
  uint64_t inputs = 0;       // Covers the names, sizes and modification times of the input files.
  uint64_t sources = 0;      // Covers the images that the job reads, except the one that it writes.
  uint64_t image = 0;        // Covers the image that the job writes. Zero if there is none yet.
  bool reads_image = false;  // Whether the result depends on the existing image.
  bool reads_pipe = false;   // Whether an input can change without changing `inputs`.

  static auto Fields(auto& self) {
    return std::tie(self.inputs, self.sources, self.image, self.reads_image, self.reads_pipe);
  }
};

struct RecoveryOptions {
  double interval_seconds = 60;  // --interval
  bool restart = false;          // --restart
  std::string command;           // The command line that resumes the job. `ingot info` shows it.
  OptionFingerprint option_fingerprint;
  // Returns whether work done with the `previous` options remains valid although `option` has
  // changed. It may be unset.
  std::function<bool(const std::string& option, const OptionFingerprint& previous)> is_compatible;
  // The root calls this once it has locked the image. It may be unset.
  std::function<DataFingerprints()> compute_fingerprints;
};

// The journal record that describes the job itself. Every checkpoint rewrites it.
struct JobState {
  OptionFingerprint option_fingerprint;
  DataFingerprints fingerprints;
  std::string command;
  std::string phase;
  uint64_t percent = 0;  // The progress within `phase`.
  std::string stage;     // The last stage in which a task ran.
  uint64_t attempt = 0;
  bool failed_on_input = false;
  bool sealed = false;  // All files of the new image are complete, and may have been moved into it.
  uint64_t new_image_fingerprint = 0;  // Valid once the job is sealed.

  // Returns whether the image on disk is this job's result.
  bool IsPublished(const DataFingerprints& current) const {
    return sealed && new_image_fingerprint == current.image;
  }

  static constexpr const char* kKey = "job";
  static auto Fields(auto& self) {
    return std::tie(self.option_fingerprint, self.fingerprints, self.command, self.phase,
                    self.percent, self.stage, self.attempt, self.failed_on_input, self.sealed,
                    self.new_image_fingerprint);
  }
};

}  // namespace ingot
