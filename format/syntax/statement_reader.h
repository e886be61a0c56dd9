#pragma once

#include <memory>

#include "base/byte_stream.h"
#include "format/syntax/batch.h"
#include "format/syntax/read_options.h"

namespace ingot {

// Reads a document that can't be split, from its start to its end. One thread at a time, though
// not always the same one.
class StatementReader {
 public:
  virtual ~StatementReader() = default;

  // Fills `batch`, which is empty, with what comes next. Its terms point into its own arena only.
  // Returns false when nothing follows this batch: at the end, or after a Problem that ends the
  // reading. The statements, prefixes, problems and mendings depend on the bytes and the content
  // options alone. So do the borders between batches, given ReadOptions::batch_bytes: a load
  // resumes by counting them.
  virtual bool Next(Batch& batch) = 0;
};

// Requires: !IsTurtleFamily(options.syntax), and `source` outlives the reader.
std::unique_ptr<StatementReader> MakeStatementReader(ByteSource& source,
                                                     const ReadOptions& options);

}  // namespace ingot
