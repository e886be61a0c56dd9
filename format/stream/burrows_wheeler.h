#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace ingot {

using ByteCounts = std::array<uint32_t, 256>;

// Replaces `bytes`, the last column of a text's sorted rotations, by that text, which is the
// rotation in row `origin`. `links` and `scratch` have room for as many elements as `bytes`.
// Requires: `counts` are those of `bytes`, and origin < bytes.size() < 2^24.
void InvertBurrowsWheeler(std::span<char> bytes, uint32_t origin, const ByteCounts& counts,
                          uint32_t* links, char* scratch);

}  // namespace ingot
