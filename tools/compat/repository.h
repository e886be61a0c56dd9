#pragma once

// Loads into GraphDB's directory layout: DATA/repositories/ID/{config.ttl,storage}.

#include <map>
#include <string>
#include <vector>

#include "loader/load.h"

namespace ingot::graphdb {

// The arguments of preload and loadrdf that have no place in a LoadPlan.
struct RepositoryLoadRequest {
  std::map<std::string, std::string> properties;  // -DNAME=VALUE
  std::string config_file;                        // -c
  std::string id;  // -i: an existing repository, as an alternative to -c.
  std::vector<std::string> inputs;
  bool recursive = false;
  bool run_inference = false;  // Whether the configured rule set is applied, as it is by loadrdf.
};

struct RepositoryReport {
  LoadReport load;
  std::vector<std::string> unfetched;  // The remote imports, which were not loaded.
};

// Completes `plan` from the repository's configuration, and runs the load. Skipped input is listed
// in the repository's rejects.txt unless `plan.rejects` is set. Throws what Load throws.
RepositoryReport LoadRepository(const RepositoryLoadRequest& request, LoadPlan& plan, Job& job);

}  // namespace ingot::graphdb
