#include "base/table/varying_bits.h"

#include "base/bytes.h"

namespace ingot {

INGOT_KERNEL uint64_t VaryingBits(const uint64_t* values, size_t count) {
  uint64_t varying = 0;
  for (size_t i = 0; i < count; ++i) varying |= values[i] ^ values[0];
  return varying;
}

}  // namespace ingot
