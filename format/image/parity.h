#pragma once

// XOR parity, which can restore any one damaged byte range of a part (docs/format.md, "Parity").

#include <cstdint>
#include <string>

#include "base/file_system.h"

namespace ingot {

// A part, padded with zeros, is divided into equal windows, a window into kStripes stripes, and a
// stripe into `columns` units. For each window, the parity file has a record with the XOR of the
// stripes and the checksum of each unit. The checksums identify the damaged units, and the XOR can
// restore one of them in each column.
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

// Computes the parity record of one window from the current content of `part`.
std::string ParityRecord(const File& part, const ParityLayout& layout, uint64_t window);

// Appends the records of all windows to `parity`, and returns their checksum for the manifest.
uint64_t WriteParity(const File& part, File& parity);

}  // namespace ingot
