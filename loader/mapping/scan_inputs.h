#pragma once

#include <memory>
#include <string>
#include <vector>

#include "loader/mapping/scan.h"
#include "loader/parse/input.h"

namespace ingot::mapping {

struct ScanSource {
  Database* database = nullptr;  // Outlives the inputs.
  std::string name;              // For messages.
  std::string base;              // An absolute IRI.
  bool shared_blank_nodes = false;
  std::vector<Prefix> prefixes;
};

// The inputs of a load that runs the scans, as PlanScans gives them. Each triples map is one, but
// a blank node is known within one input only, so those that make any are one together. The
// database is closed once they are read, if it could not be read again.
std::vector<Input> InputsOfScans(std::vector<std::vector<Scan>> scans, ScanSource source);

}  // namespace ingot::mapping
