#pragma once

// Loads into GraphDB's layout: DATA/repositories/ID/{config.ttl,storage}.

#include <map>
#include <string>
#include <vector>

#include "loader/load.h"

namespace ingot::graphdb {

// What preload and loadrdf are told, beyond what a LoadPlan holds.
struct RepositoryLoad {
  std::map<std::string, std::string> properties;  // -DNAME=VALUE
  std::string config_file;                        // Either this,
  std::string id;                                 // or the id of a repository that exists.
  std::vector<std::string> inputs;
  bool recursive = false;
  bool infers = false;  // Whether the rule set counts, as it does for loadrdf.
};

struct RepositoryReport {
  LoadReport load;
  std::vector<std::string> unfetched;  // As from Configure.
};

// Completes `plan` and loads it. Unless `plan.rejects` is set, input that is skipped is listed in
// the repository's rejects.txt. Throws as Load does.
RepositoryReport LoadRepository(const RepositoryLoad& request, LoadPlan& plan, Job& job);

}  // namespace ingot::graphdb
