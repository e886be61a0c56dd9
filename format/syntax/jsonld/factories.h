#pragma once

// The entry points for reading JSON-LD. format/syntax/factories.h has their contracts.

#include <memory>

#include "base/byte_stream.h"
#include "format/syntax/common/memory_estimator.h"
#include "format/syntax/common/read_options.h"
#include "format/syntax/common/statement_reader.h"

namespace ingot::jsonld {

std::unique_ptr<StatementReader> MakeJsonLdReader(ByteSource& source, const ReadOptions& options);
std::unique_ptr<MemoryEstimator> MakeJsonEstimator(uint64_t expansion_bytes);

}  // namespace ingot::jsonld
