#pragma once

// Serializes statements in an RDF syntax and compresses them, in parallel.

#include "format/stream/compress.h"
#include "format/syntax/factories.h"
#include "tools/common/resolve_terms.h"
#include "tools/export/verify.h"

namespace ingot {

struct SerializeOptions {
  Syntax syntax = Syntax::kNQuads;
  Compression compression = Compression::kNone;
  bool with_digest = false;  // If this is false, the result only counts the statements.
  std::vector<Prefix> prefixes;
  std::string inferred_graph;  // The term of the selection's `inferred_graph`.
  ResolveOptions resolve;      // Its memory_bytes is ignored.
};

// Throws an Error that names the required --memory if the largest term is too large to serialize.
void RequireMemoryToSerialize(Job& job, const Image& image, const SerializeOptions& options);

// Receives the bytes of one document after another, at least once for each. The calls come from
// any thread, but one at a time.
using DocumentSink = std::function<void(size_t document, std::string_view bytes)>;

// Writes the selected statements in the order of the selection. Document i has the rows from
// `starts[i]` to `starts[i + 1]`. Returns the digest of each document.
// Requires: if GroupsStatements is true for the syntax, `selection` filters out no rows.
std::vector<StatementDigest> SerializeSelection(Job& job, const Image& image,
                                                const Selection& selection,
                                                const std::vector<uint64_t>& starts,
                                                const SerializeOptions& options,
                                                const DocumentSink& sink);

}  // namespace ingot
