#pragma once

// Checks every byte of a part and of its parity file, against each other and against the checksum
// in the manifest, and restores the part as far as the parity allows.

#include <optional>

#include "base/job.h"
#include "base/table/table.h"
#include "tools/storage/scan/image_damage.h"

namespace ingot {

struct PartCheck {
  std::optional<ImageDamage> part;
  std::optional<ImageDamage> parity;
  bool restorable = false;  // The part is intact, or can be restored exactly from the parity.
};

// The memory that one call of CheckPart uses.
inline constexpr uint64_t kPartCheckBytes = 3 * kMiB;

// If `restored` is not null, appends the part to it, with all possible corrections. Missing or
// unreadable bytes are treated as zeros. Advances the progress by the part's size.
PartCheck CheckPart(Job& job, const Part& part, uint64_t parity_checksum, File* restored);

}  // namespace ingot
