#include "format/syntax/common/batching_reader.h"

#include <algorithm>
#include <utility>

namespace ingot {

bool BatchingReader::Next(StatementBatch& batch) {
  out_.Begin(batch);
  try {
    try {
      return Fill();
    } catch (InvalidInputError& error) {
      error.fatal = true;
      out_.Report(std::move(error), CurrentLocation());
    }
  } catch (const ReadAbortedError&) {
  } catch (TooLargeForMemoryError& error) {
    if (error.line == 0) error.line = CurrentLocation().position.line;
    const DocumentMemory& memory = out_.memory();
    const uint64_t statement =
        std::max(error.bytes, memory.reserved(MemoryUse::kStatement) / kCopiesOfReaderStatement);
    const uint64_t state = std::max(error.required.state_bytes, memory.bytes_excluding_statement());
    error.required = EstimateRemaining();
    error.required.state_bytes += state;
    // The extra eighth is for the other terms of the statement.
    error.required.Include({.reader_statement_bytes = statement + statement / 8});
    throw;
  }
  return false;
}

}  // namespace ingot
