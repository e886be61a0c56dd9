#pragma once

#include <cstdint>
#include <string_view>

namespace ingot {

// XXH3, 64 bits. Images depend on its values.
uint64_t Checksum(std::string_view bytes, uint64_t seed = 0);

}  // namespace ingot
