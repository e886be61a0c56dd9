#pragma once

// From a configuration to the plan of a load.

#include <string>
#include <vector>

#include "loader/load.h"
#include "tools/compat/config.h"

namespace ingot::graphdb {

// Puts the imports before `plan.inputs` as read-only statements, adds the indexes, and sets the
// settings and, unless it has them, the base and the rule set. Says what is ignored. Returns the
// imports that are URLs, which are left out. Throws Error for an imported file that is missing.
[[nodiscard]] std::vector<std::string> Configure(const Config& config, Job& job, LoadPlan& plan);

// Names each URL, and says how to get its statements in.
void WarnOfUnfetched(const std::vector<std::string>& urls, Progress& progress);

// One line for all `names`, or none.
void SayIgnored(const std::string& what, const std::vector<std::string>& names, Progress& progress);

}  // namespace ingot::graphdb
