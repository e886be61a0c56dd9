#pragma once

// Wraps the queries of a mapping as inputs, which the loader reads like files.

#include <string>
#include <vector>

#include "loader/mapping/query_plan.h"
#include "loader/parse/input.h"

namespace ingot::mapping {

struct QuerySource {
  Database* database = nullptr;  // Must outlive the inputs.
  std::string name;              // For messages.
  std::string base;              // An absolute IRI.
  bool shared_blank_nodes = false;
  std::vector<Prefix> prefixes;
};

// Takes the result of PlanQueries. Each triples map becomes one input. Those that generate blank
// nodes share a single input, because blank nodes are scoped to an input. A database without a
// fingerprint cannot be read a second time, so it is closed after the last input.
std::vector<Input> MakeQueryInputs(std::vector<std::vector<MappedQuery>> queries,
                                   QuerySource source);

}  // namespace ingot::mapping
