#pragma once

// The entry points for reading RDF/XML and TriX. format/syntax/factories.h has their contracts.

#include <memory>

#include "base/byte_stream.h"
#include "format/syntax/common/memory_estimator.h"
#include "format/syntax/common/read_options.h"
#include "format/syntax/common/statement_reader.h"

namespace ingot::xml {

std::unique_ptr<StatementReader> MakeRdfXmlReader(ByteSource& source, const ReadOptions& options);
std::unique_ptr<StatementReader> MakeTriXReader(ByteSource& source, const ReadOptions& options);
std::unique_ptr<MemoryEstimator> MakeXmlEstimator(uint64_t expansion_bytes);

}  // namespace ingot::xml
