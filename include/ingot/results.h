#pragma once

// The dataset that a query reads, and the interface that receives its results.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ingot/export.h"
#include "ingot/statement.h"

namespace ingot {

// The graphs of FROM and FROM NAMED, as IRIs without angle brackets.
struct QueryDataset {
  std::vector<std::string> default_graphs;
  std::vector<std::string> named_graphs;

  bool empty() const { return default_graphs.empty() && named_graphs.empty(); }
};

// Receives a query's results. Begin is called first, then the method for the query's form, and End
// unless the query fails. Terms are in canonical form (statement.h), and valid only during the
// call.
class INGOT_API ResultSink {
 public:
  virtual ~ResultSink() = default;

  // Receives the variable names of a SELECT, without "?". Other query forms have none.
  virtual void Begin(const std::vector<std::string>& /*variables*/) {}
  // Receives one solution of a SELECT: a term for each variable, which is empty if it is unbound.
  // Returning false ends the results.
  virtual bool AddSolution(std::span<const std::string_view> /*terms*/) { return true; }
  // Receives one statement of a CONSTRUCT or DESCRIBE. Returning false ends the results.
  virtual bool AddStatement(const Statement& /*statement*/) { return true; }
  // Receives the result of an ASK.
  virtual void SetBoolean(bool /*answer*/) {}
  virtual void End() {}
};

struct QueryReport {
  uint64_t results = 0;    // The number of solutions or statements. For ASK, 1 if true.
  bool truncated = false;  // Whether results were dropped because of max_results.
  uint64_t runs = 0;       // The number of sorted runs that were spilled to disk.
  uint64_t peak_memory_bytes = 0;
};

}  // namespace ingot
