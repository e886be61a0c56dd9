#pragma once

// The inputs, options, memory budget and counters that all parsing threads share.

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/memory_account.h"
#include "format/stream/documents.h"
#include "loader/parse/budget.h"
#include "loader/parse/input.h"
#include "runtime/workspace.h"

namespace ingot::parse {

struct ParseContext {
  // Opens the documents of the input with this number, for `threads` threads to decompress.
  std::unique_ptr<DocumentIterator> OpenInput(uint64_t number, size_t threads = 1) const {
    return OpenDocuments(workspace.files(), inputs[number].file.path,
                         {options.syntax, options.encoding, threads, budget.input_bytes});
  }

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
