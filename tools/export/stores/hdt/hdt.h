#pragma once

// Exports an image in the HDT (Header, Dictionary, Triples) format, using external sorts.

#include "format/image/image.h"
#include "format/stream/compress.h"
#include "runtime/workspace.h"
#include "tools/common/output_file.h"
#include "tools/common/selection.h"

namespace ingot {

// Throws an Error that names the required --memory if the largest term is too large for WriteHdt.
void RequireMemoryForHdt(Job& job, const Image& image);

// Writes the distinct triples of the selected statements as HDT, version 1: a dictionary of four
// front-coded sections, and bitmap triples in SPO order. Returns their number.
// Also writes their side index, unless `index_file` is null. The stages can be resumed.
// Throws JobRejectedError for a term that HDT cannot represent.
uint64_t WriteHdt(Workspace& workspace, const Image& image, Selection selection,
                  Compression compression, OutputFile& file, OutputFile* index_file);

}  // namespace ingot
