#pragma once

// What is needed to restore any one damaged stretch of a part (docs/format.md, "Parity").

#include <cstdint>
#include <string>

#include "base/file_system.h"

namespace ingot {

// A part, padded with zeros, is cut into equal windows, a window into kStripes stripes, and a
// stripe into `columns` units. For each window the parity file holds the XOR of its stripes, which
// restores one unit in each column, and then each unit's checksum, which tells which.
struct ParityLayout {
  static constexpr uint64_t kStripes = 64;

  explicit ParityLayout(uint64_t part_bytes);

  uint64_t stripe_bytes() const { return columns * unit_bytes; }
  uint64_t window_bytes() const { return kStripes * stripe_bytes(); }
  uint64_t record_bytes() const { return stripe_bytes() + kStripes * columns * sizeof(uint32_t); }
  uint64_t parity_bytes() const { return windows * record_bytes(); }

  uint64_t windows;
  uint64_t columns;
  uint64_t unit_bytes;
};

// What the parity file holds for one window of `part`, as that is now.
std::string ParityRecord(const File& part, const ParityLayout& layout, uint64_t window);

// Appends all records to `parity`, and returns the checksum that the manifest keeps of them.
uint64_t WriteParity(const File& part, File& parity);

}  // namespace ingot
