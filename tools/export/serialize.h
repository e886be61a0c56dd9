#pragma once

// Serializes statements in an RDF syntax and compresses them, in parallel.

#include "format/stream/compress.h"
#include "format/syntax/factories.h"
#include "tools/common/output_file.h"
#include "tools/common/resolve_terms.h"
#include "tools/export/verify.h"

namespace ingot {

struct SerializeOptions {
  Syntax syntax = Syntax::kNQuads;
  Compression compression = Compression::kNone;
  bool without_graphs = false;  // Writes every statement as if it were in the default graph.
  bool with_digest = false;     // If this is false, the result only counts the statements.
  ResolveOptions resolve;       // Its memory_bytes is ignored.
};

// Throws an Error that names the required --memory if the largest term is too large to serialize.
void RequireMemoryToSerialize(Job& job, const Image& image, const SerializeOptions& options);

// Writes the selected statements to `file` in the order of the selection.
// Requires: if GroupsStatements is true for the syntax, `selection` filters out no rows.
StatementDigest SerializeSelection(Job& job, const Image& image, const Selection& selection,
                                   const SerializeOptions& options, OutputFile& file);

}  // namespace ingot
