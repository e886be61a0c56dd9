#pragma once

// Reads versions 1 and 2 of RDF4J's BinaryRDF.

#include <memory>

#include "base/byte_stream.h"
#include "format/syntax/common/read_options.h"
#include "format/syntax/common/statement_reader.h"

namespace ingot::brf {

std::unique_ptr<StatementReader> MakeBinaryReader(ByteSource& source, const ReadOptions& options);

}  // namespace ingot::brf
