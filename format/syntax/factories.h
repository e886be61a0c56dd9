#pragma once

// Creates the reader, memory estimator or writer for a syntax. The Turtle family has no
// StatementReader, because it is parsed in parallel by turtle/text_parser.h.

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/byte_stream.h"
#include "format/syntax/common/memory_estimator.h"
#include "format/syntax/common/rdf_writer.h"
#include "format/syntax/common/read_options.h"
#include "format/syntax/common/statement_reader.h"

namespace ingot {

// Requires: !IsTurtleFamily(options.syntax), and `source` outlives the reader.
std::unique_ptr<StatementReader> MakeStatementReader(ByteSource& source,
                                                     const ReadOptions& options);

// The estimator's text must start between two statements, tags or top-level JSON values.
// `expansion_bytes` is the maximum that an earlier prefix, base or namespace adds to an IRI.
// Returns null for BinaryRDF, whose reader makes its own estimate.
std::unique_ptr<MemoryEstimator> MakeMemoryEstimator(Syntax syntax, uint64_t expansion_bytes);

// The writer uses the first prefix of each name among those that are valid in `syntax`.
std::unique_ptr<RdfWriter> MakeWriter(Syntax syntax, const std::vector<Prefix>& prefixes = {});

// Serializes a whole document in memory.
std::string WriteDocument(Syntax syntax, std::span<const Statement> statements,
                          const std::vector<Prefix>& prefixes = {});

}  // namespace ingot
