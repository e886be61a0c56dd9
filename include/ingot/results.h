#pragma once

// What a query reads, and where its results go.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ingot/export.h"
#include "ingot/statement.h"

namespace ingot {

// What FROM and FROM NAMED say: IRIs, without angle brackets.
struct QueryDataset {
  std::vector<std::string> default_graphs;
  std::vector<std::string> named_graphs;

  bool empty() const { return default_graphs.empty() && named_graphs.empty(); }
};

// Gets Begin, then what the query's form gives, then End if the result is whole. Terms are spelled
// as statement.h says, and are valid during the call.
class INGOT_API ResultSink {
 public:
  virtual ~ResultSink() = default;

  // The names have no "?". Only SELECT has any.
  virtual void Begin(const std::vector<std::string>& /*variables*/) {}
  // SELECT: a term for each variable, empty where it is unbound. False ends the result here.
  virtual bool AddSolution(std::span<const std::string_view> /*terms*/) { return true; }
  // CONSTRUCT and DESCRIBE. False ends the result here.
  virtual bool AddStatement(const Statement& /*statement*/) { return true; }
  // ASK.
  virtual void SetBoolean(bool /*answer*/) {}
  virtual void End() {}
};

struct QueryReport {
  uint64_t results = 0;    // Solutions or statements; for ASK, 1 if true.
  bool truncated = false;  // Whether max_results left some out.
  uint64_t runs = 0;       // Spilled by sorts.
  uint64_t peak_memory_bytes = 0;
};

}  // namespace ingot
