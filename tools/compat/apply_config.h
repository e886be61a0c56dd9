#pragma once

// Applies a GraphDB repository configuration to a LoadPlan.

#include <string>
#include <vector>

#include "loader/load.h"
#include "tools/compat/config.h"

namespace ingot::graphdb {

// Inserts the imports before `plan.inputs` as read-only statements, and adds the indexes and
// settings. Sets the base IRI and the rule set unless `plan` has its own, and reports the ignored
// settings. Returns the imports that are remote URLs, which are not loaded. Throws Error if an
// imported file does not exist.
[[nodiscard]] std::vector<std::string> ApplyConfig(const RepositoryConfig& config, Job& job,
                                                   LoadPlan& plan);

// Warns about each URL that was not loaded, and explains how to load it.
void WarnAboutRemoteImports(const std::vector<std::string>& urls, Progress& progress);

// Prints one note that lists `names` as ignored, unless there are none.
void ReportIgnored(const std::string& what, const std::vector<std::string>& names,
                   Progress& progress);

}  // namespace ingot::graphdb
