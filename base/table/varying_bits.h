#pragma once

#include <cstddef>
#include <cstdint>

namespace ingot {

// The bits in which any of `count` values differs from the first.
uint64_t VaryingBits(const uint64_t* values, size_t count);

}  // namespace ingot
