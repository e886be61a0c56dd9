#pragma once

// From the options that a user gives to the plan of a load. The command line and the library both
// come through here, so each option is checked in one place, and named by its flag.

#include <string>
#include <vector>

#include "ingot/load.h"
#include "loader/load.h"

namespace ingot {

// These two throw UsageError for options that are ill-formed or contradict each other.
ParseOptions ParseOptionsOf(const LoadOptions& options);
// Without inputs, and without what `options.config` adds.
LoadPlan PlanOf(const LoadOptions& options);

inline Resources ResourcesOf(const LoadOptions& options) {
  return {options.threads, options.memory_bytes, options.temp};
}

struct ConfiguredLoad {
  LoadReport report;
  std::vector<std::string> unfetched;  // The URLs that the configuration imports.
};

// Adds the files that `arguments` name and what `options.config` says to `plan`, and loads it.
ConfiguredLoad LoadConfigured(const std::vector<std::string>& arguments, const LoadOptions& options,
                              LoadPlan& plan, Job& job);

}  // namespace ingot
