#pragma once

// `ingot repair`: restores a damaged image in place, or salvages its data into a new image.

#include <string>
#include <vector>

#include "base/job.h"
#include "runtime/workspace.h"

namespace ingot {

// The data of a damaged image that cannot be recovered.
struct DataLoss {
  uint64_t terms = 0;
  uint64_t statements = 0;  // These are missing from every index, or have a lost term.
  std::string details;      // Lines of text that list the lost terms and the affected predicates.

  bool any() const { return terms > 0 || statements > 0; }
  // Returns a line such as "Lost: 1 term and 2 statements.", followed by the details.
  std::string Describe() const;
  static auto Fields(auto& self) { return std::tie(self.terms, self.statements, self.details); }
};

struct RepairReport {
  std::vector<std::string> restored;  // The names of the files that were replaced.
  std::vector<std::string> rebuilt;   // The tables that were rebuilt to produce those files.
};

// Restores the original bytes of a damaged image, while holding its lock. Each file is replaced
// atomically, and only once all are ready. If the image cannot be restored, changes nothing and
// throws an Error that describes what is lost.
RepairReport Repair(Job& job, const std::string& image, const Tuning& tuning = {});

struct SalvageReport {
  uint64_t statements = 0;  // The number in the new image, including inferred statements.
  DataLoss loss;
};

// Creates the image `output` from all data that can be read or restored. `image` is not changed.
SalvageReport Salvage(Job& job, const std::string& image, const std::string& output,
                      const Tuning& tuning = {});

}  // namespace ingot
