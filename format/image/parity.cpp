#include "format/image/parity.h"

#include <algorithm>

#include "base/bytes.h"
#include "base/hash.h"
#include "base/units.h"

namespace ingot {
namespace {

uint64_t DivideRoundingUp(uint64_t a, uint64_t b) { return (a + b - 1) / b; }

INGOT_KERNEL void XorInto(char* __restrict sum, const char* __restrict bytes, size_t size) {
  for (size_t i = 0; i < size; ++i) sum[i] ^= bytes[i];
}

}  // namespace

ParityLayout::ParityLayout(uint64_t part_bytes)
    : windows(std::max<uint64_t>(DivideRoundingUp(part_bytes, 16 * kMiB), 1)),
      columns(std::clamp<uint64_t>(part_bytes / (128 * kKiB), 2, 16)),
      unit_bytes(DivideRoundingUp(part_bytes, windows * kStripes * columns)) {}

std::string ParityRecord(const File& part, const ParityLayout& layout, uint64_t window) {
  std::string record(layout.stripe_bytes(), '\0');
  record.reserve(layout.record_bytes());
  std::string stripe(layout.stripe_bytes(), '\0');
  for (uint64_t s = 0; s < ParityLayout::kStripes; ++s) {
    const size_t bytes_read =
        part.ReadAt(window * layout.window_bytes() + s * stripe.size(), stripe);
    std::fill(stripe.data() + bytes_read, stripe.data() + stripe.size(), '\0');
    XorInto(record.data(), stripe.data(), stripe.size());
    for (uint64_t at = 0; at < stripe.size(); at += layout.unit_bytes) {
      AppendFixed(record, static_cast<uint32_t>(Checksum({&stripe[at], layout.unit_bytes})));
    }
  }
  return record;
}

uint64_t WriteParity(const File& part, File& parity) {
  const ParityLayout layout(part.Size());
  uint64_t checksum = 0;
  for (uint64_t window = 0; window < layout.windows; ++window) {
    const std::string record = ParityRecord(part, layout, window);
    checksum = Checksum(record, checksum);
    parity.Append(record);
  }
  return checksum;
}

}  // namespace ingot
