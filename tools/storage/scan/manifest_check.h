#pragma once

// Checks an image's manifest against its copy, and recovers it if either is damaged.

#include <optional>
#include <string>
#include <vector>

#include "format/image/manifest.h"
#include "tools/storage/scan/image_damage.h"

namespace ingot {

struct ManifestCheck {
  // Taken from the manifest, from its copy, or from the intact parts of both. Empty if none works.
  std::optional<Manifest> manifest;
  std::vector<ImageDamage> damage;  // Has an entry for each of the two files that is damaged.
};

// Throws Error if `image` is not an image, or has a newer format.
ManifestCheck CheckManifests(FileSystem& files, const std::string& image);

}  // namespace ingot
