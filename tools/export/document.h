#pragma once

#include "format/stream/compress.h"
#include "format/syntax/factories.h"
#include "tools/common/output_file.h"
#include "tools/common/resolve.h"
#include "tools/export/read_back.h"

namespace ingot {

struct DocumentOptions {
  Syntax syntax = Syntax::kNQuads;
  Compression compression = Compression::kNone;
  bool without_graphs = false;  // Writes every statement as if it were in the default graph.
  bool with_digest = false;     // Otherwise the result has only the number of statements.
  ResolveOptions resolve;       // Its memory is set here.
};

// Throws Error, naming the --memory that is needed, if the largest term is too large to write.
void RequireMemoryToWrite(Job& job, const Image& image, const DocumentOptions& options);

// Writes the selected statements in their order, on all threads.
// Requires: if the syntax GroupsStatements, `selection` leaves no row out.
Digest WriteSelection(Job& job, const Image& image, const Selection& selection,
                      const DocumentOptions& options, OutputFile& file);

}  // namespace ingot
