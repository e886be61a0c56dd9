#pragma once

#include "format/stream/decompress.h"

namespace ingot {

bool Bzip2SourceFits(const Allowance& memory);

// As Decompress, with the blocks decoded in parallel. Requires: Bzip2SourceFits.
std::unique_ptr<ByteSource> MakeBzip2Source(std::unique_ptr<Lookahead> input, std::string name,
                                            InputResources& resources);

}  // namespace ingot
