#pragma once

// A vectorized kernel that the row encoder and the row sort share.

#include <cstddef>
#include <cstdint>

namespace ingot {

// Returns a mask of the bits in which any of the `count` values differs from the first.
uint64_t VaryingBits(const uint64_t* values, size_t count);

}  // namespace ingot
