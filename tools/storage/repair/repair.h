#pragma once

#include <string>
#include <vector>

#include "base/job.h"
#include "runtime/workspace.h"

namespace ingot {

// What a damaged image no longer has.
struct Loss {
  uint64_t terms = 0;
  uint64_t statements = 0;  // In no index any more, or with a lost term.
  std::string details;      // For people: which terms, and the statements of which predicates.

  bool any() const { return terms > 0 || statements > 0; }
  // "1 term and 2 statements are lost:", and the details.
  std::string Describe() const;
};

struct RepairReport {
  std::vector<std::string> restored;  // The names of the files that were replaced.
  std::vector<std::string> rebuilt;   // The tables that had to be made again for that.
};

// Gives a damaged image its original bytes back, under its lock. Each file is replaced atomically,
// and only once all are ready. Where that is impossible it changes nothing, and throws an Error
// that says what is lost.
RepairReport Repair(Job& job, const std::string& image, const Tuning& tuning = {});

struct SalvageReport {
  uint64_t statements = 0;  // In the new image, the inferred among them.
  Loss loss;
};

// Makes the image `output` of all that can be read or restored of `image`, which stays as it is.
SalvageReport Salvage(Job& job, const std::string& image, const std::string& output,
                      const Tuning& tuning = {});

}  // namespace ingot
