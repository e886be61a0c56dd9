#pragma once

// What decides whether a job may take up the work of an earlier attempt.

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <tuple>

namespace ingot {

// What a job's result depends on: the value of each option, by its name as the user writes it.
using Identity = std::map<std::string, std::string>;

// Checksums that change when the data that a job reads or replaces changes.
struct Fingerprints {
  uint64_t inputs = 0;       // The names, sizes and times of the input files.
  uint64_t sources = 0;      // The images that it reads, apart from the one that it writes.
  uint64_t image = 0;        // The image that it writes. Zero if there is none yet.
  bool reads_image = false;  // Whether the result depends on `image`.
  bool reads_pipe = false;   // Whether `inputs` can't tell if an input is the same as before.

  static auto Fields(auto& self) {
    return std::tie(self.inputs, self.sources, self.image, self.reads_image, self.reads_pipe);
  }
};

struct Recovery {
  double interval_seconds = 60;  // --interval
  bool restart = false;          // --restart
  std::string command;           // That resumes the job, for `ingot info` to show.
  Identity identity;
  // Whether work done under an `earlier` identity holds although `option` differs. May be unset.
  std::function<bool(const std::string& option, const Identity& earlier)> still_holds;
  // Called on rank 0 once the image is locked. May be unset.
  std::function<Fingerprints()> take_fingerprints;
};

// What the journal says of a job as a whole.
struct JobState {
  Identity identity;
  Fingerprints fingerprints;
  std::string command;
  std::string phase;
  uint64_t percent = 0;  // Of the phase.
  std::string stage;     // The last in which a task ran.
  uint64_t attempt = 0;
  bool failed_on_input = false;
  bool sealed = false;  // Its files are being moved into the image.
  uint64_t result = 0;  // Once it is sealed, the fingerprint of the new image.

  // Whether the image is this job's result.
  bool IsPublished(const Fingerprints& now) const { return sealed && result == now.image; }

  static constexpr const char* kKey = "job";
  static auto Fields(auto& self) {
    return std::tie(self.identity, self.fingerprints, self.command, self.phase, self.percent,
                    self.stage, self.attempt, self.failed_on_input, self.sealed, self.result);
  }
};

}  // namespace ingot
