#pragma once

#include <memory>

#include "format/syntax/collector.h"
#include "format/syntax/statement_reader.h"

namespace ingot {

// A reader that fills its batches through a Collector.
class CollectingReader : public StatementReader {
 public:
  bool Next(Batch& batch) final;

 protected:
  explicit CollectingReader(const ReadOptions& options) : out_(options) {}

  // Reads until `out_` is full. False at the end. A BadInput that it throws is fatal.
  virtual bool Fill() = 0;
  // The position and the excerpt of where the reader stands.
  virtual Problem Place() const = 0;
  // After Fill has thrown TooLargeForMemory: what the rest needs, beside what is held already.
  virtual MemoryNeed EstimateRest() = 0;

  Collector out_;
};

std::unique_ptr<StatementReader> MakeRdfXmlReader(ByteSource& source, const ReadOptions& options);
std::unique_ptr<StatementReader> MakeTriXReader(ByteSource& source, const ReadOptions& options);
std::unique_ptr<StatementReader> MakeBinaryReader(ByteSource& source, const ReadOptions& options);
std::unique_ptr<StatementReader> MakeJsonLdReader(ByteSource& source, const ReadOptions& options);

}  // namespace ingot
