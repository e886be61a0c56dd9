#pragma once

// The inverse Burrows-Wheeler transform, for the bzip2 decoder.

#include <array>
#include <cstdint>
#include <span>

namespace ingot::stream {

using ByteCounts = std::array<uint32_t, 256>;

// On entry, `bytes` is the last column of the sorted rotations of a text. On return, it is the text
// itself, which is the rotation in row `origin`.
// Requires: `links` and `scratch` have as many elements as `bytes`, `counts` is the histogram of
// `bytes`, and origin < bytes.size() < 2^24.
void InvertBurrowsWheeler(std::span<char> bytes, uint32_t origin, const ByteCounts& counts,
                          uint32_t* links, char* scratch);

}  // namespace ingot::stream
