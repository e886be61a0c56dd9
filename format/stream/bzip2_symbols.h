#pragma once

// The entropy decoding stage of the bzip2 decoder.

#include "format/stream/bit_reader.h"
#include "format/stream/burrows_wheeler.h"

namespace ingot::stream {

// Reads a block's Huffman tables and symbols, and undoes Huffman and move-to-front coding. Writes
// the resulting bytes to `buffer`, adds them to the histogram `counts` and returns their number.
// Throws DecodeError. Requires: `buffer` has kBzip2BufferBytes.
size_t ReadBzip2Symbols(BitReader& bits, char* buffer, ByteCounts& counts);

}  // namespace ingot::stream
