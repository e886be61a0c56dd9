#pragma once

// Checks a part and its parity file against each other and the manifest, which covers every byte
// of both, and restores the part as far as the parity allows.

#include <optional>

#include "base/job.h"
#include "base/table/table.h"
#include "tools/storage/scan/flaw.h"

namespace ingot {

struct PartCheck {
  std::optional<Flaw> part;
  std::optional<Flaw> parity;
  bool restorable = false;  // The part is whole, or the parity makes it so.
};

// What one call holds in memory.
inline constexpr uint64_t kPartCheckBytes = 3 * kMiB;

// Appends the part, as far as it is restored, to `restored` unless that is null. What is missing or
// unreadable counts as zeros. Advances the progress by the part's bytes.
PartCheck CheckPart(Job& job, const Part& part, uint64_t parity_checksum, File* restored);

}  // namespace ingot
