#pragma once

// The options for parsing a query and for running it.

#include <cstdint>
#include <functional>
#include <map>
#include <string>

#include "base/file_system.h"
#include "base/memory_account.h"
#include "ingot/results.h"

namespace ingot {

// Everything that the parser needs besides the text of the query.
struct QuerySource {
  std::string name = "query";                   // Takes the place of a file name in messages.
  std::string base;                             // An absolute IRI, or empty.
  std::map<std::string, std::string> prefixes;  // Predeclared, such as Manifest::prefixes.
  // Maps variable names to terms that replace them in triple patterns and after GRAPH.
  std::map<std::string, std::string> terms;
  // Maps variable names to terms that they are bound to, as if by VALUES at the start of WHERE.
  std::map<std::string, std::string> bindings;
  // Called during parsing with each increase in the memory that the query and its text will use.
  // It may throw.
  std::function<void(uint64_t bytes)> reserve_memory;
};

struct QueryOptions {
  // Whether the default graph is the union of all graphs, or has only its own statements.
  bool union_default_graph = true;
  bool inferred = true;  // Whether inferred statements are visible.
  QueryDataset dataset;  // If not empty, this replaces the query's FROM and FROM NAMED clauses.

  double timeout_seconds = 0;  // Zero means no timeout.
  uint64_t max_results = 0;    // Further solutions or statements are dropped. Zero means no limit.
  // Polled on the query's thread about every 10 ms. If it returns true, Interrupted is thrown.
  std::function<bool()> cancelled;

  MemoryAccount* memory = nullptr;  // If null, the query may use half of the machine's memory.
  FileSystem* files = nullptr;      // Used by sorts that spill. Null means the local file system.
  std::string temp;                 // The directory for spills. Empty means the system's default.
};

}  // namespace ingot
