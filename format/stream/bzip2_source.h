#pragma once

// Parallel bzip2 decompression.

#include "format/stream/decompress.h"

namespace ingot::stream {

// Returns whether `memory` has room for at least one block decoder and its buffers.
bool Bzip2SourceFits(const InputMemory& memory);

// Like Decompress, but several threads can decode blocks at once. Requires: Bzip2SourceFits.
std::unique_ptr<ByteSource> MakeBzip2Source(std::unique_ptr<PeekableSource> input, std::string name,
                                            InputResources& resources);

}  // namespace ingot::stream
