#pragma once

// The interface of readers for the syntaxes that cannot be parsed in parallel.

#include "format/syntax/common/statement_batch.h"

namespace ingot {

// Reads one document sequentially. Not thread-safe, but successive calls may use different threads.
class StatementReader {
 public:
  virtual ~StatementReader() = default;

  // Fills the empty `batch` with the next statements, whose terms point only into its arena.
  // Returns false if this is the last batch, because the document has ended or an error has ended
  // the reading. The output depends only on the input bytes and the content options. For a given
  // ReadOptions::batch_bytes, so do the batch boundaries, since a load resumes by batch count.
  virtual bool Next(StatementBatch& batch) = 0;
};

}  // namespace ingot
