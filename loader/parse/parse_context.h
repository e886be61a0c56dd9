#pragma once

// The inputs, options, memory budget and counters that all parsing threads share.

#include <atomic>
#include <cstdint>
#include <vector>

#include "base/memory_account.h"
#include "loader/parse/budget.h"
#include "loader/parse/input.h"
#include "runtime/workspace.h"

namespace ingot::parse {

struct ParseContext {
  Workspace& workspace;
  const std::vector<Input>& inputs;
  const ParseOptions& options;
  ParseBudget budget;
  mutable MemoryAccount memory_pool{budget.pool_bytes};
  std::atomic<uint64_t> parsed_bytes = 0;
  std::atomic<uint64_t> parsed_statements = 0;
  std::atomic<bool> warned_of_space = false;
};

}  // namespace ingot::parse
