#pragma once

// The base class of the readers of RDF/XML, TriX, BinaryRDF and JSON-LD.

#include "format/syntax/common/batch_builder.h"
#include "format/syntax/common/statement_reader.h"

namespace ingot {

// Implements Next with a BatchBuilder, and handles the errors that end the reading.
class BatchingReader : public StatementReader {
 public:
  bool Next(StatementBatch& batch) final;

 protected:
  explicit BatchingReader(const ReadOptions& options) : out_(options) {}

  // Reads until `out_` is full. Returns false at the end of the document. Any InvalidInputError
  // that it throws is treated as fatal.
  virtual bool Fill() = 0;
  // Returns a Diagnostic with only the reader's current position and excerpt set.
  virtual Diagnostic CurrentLocation() const = 0;
  // Estimates the additional memory for the unread input, after a TooLargeForMemoryError from Fill.
  virtual MemoryRequirement EstimateRemaining() = 0;

  BatchBuilder out_;
};

}  // namespace ingot
