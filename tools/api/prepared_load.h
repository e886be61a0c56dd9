#pragma once

// From the options that a user gives to a load. The command line and the library both come through
// here, so each option is checked in one place, and named by its flag.

#include <optional>
#include <string>
#include <vector>

#include "ingot/load.h"
#include "loader/load.h"
#include "tools/compat/config.h"

namespace ingot {

// Throws UsageError for options that are ill-formed or contradict each other.
ParseOptions ParseOptionsOf(const LoadOptions& options);

// Readers count what they ignore by rule together with what they mend. This tells the two apart.
inline bool IsLeftOut(std::string_view kind_of_mending) {
  return kind_of_mending.ends_with(" left out");
}

struct PreparedLoad {
  // Throws as ParseOptionsOf does. Reads the configuration. The resources are the job's business.
  explicit PreparedLoad(const LoadOptions& options);

  // Sets the inputs to the files that `arguments` name.
  void FindInputs(const std::vector<std::string>& arguments, Job& job);
  // Applies the configuration, and loads.
  LoadReport Run(Job& job);

  LoadPlan plan;
  std::optional<graphdb::Config> config;
  uint64_t passed_over = 0;            // While the inputs were found.
  std::vector<std::string> unfetched;  // After Run: the URLs that the configuration imports.
};

}  // namespace ingot
