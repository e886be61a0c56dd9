#pragma once

#include "format/image/image.h"
#include "format/stream/compress.h"
#include "runtime/workspace.h"
#include "tools/common/output_file.h"
#include "tools/common/selection.h"

namespace ingot {

// Throws Error, naming the --memory that is needed, if the largest term is too large for WriteHdt.
void RequireMemoryForHdt(Job& job, const Image& image);

// Writes the distinct triples of the selected statements as HDT, version 1: a dictionary of four
// front-coded sections, and bitmap triples in SPO order. Returns their number.
// Throws Error for a term that HDT can't hold.
uint64_t WriteHdt(Job& job, const Image& image, const Selection& selection, const Tuning& tuning,
                  Compression compression, OutputFile& file);

}  // namespace ingot
