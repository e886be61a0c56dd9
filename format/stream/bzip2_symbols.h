#pragma once

#include "format/stream/bit_reader.h"
#include "format/stream/burrows_wheeler.h"

namespace ingot {

// Reads a bzip2 block's tables and symbols, undoing Huffman coding and move-to-front. Writes the
// bytes to `buffer`, of kBzip2BufferBytes, adds them to `counts` and returns their number. Throws
// DecodeError.
size_t ReadBzip2Symbols(BitReader& bits, char* buffer, ByteCounts& counts);

}  // namespace ingot
