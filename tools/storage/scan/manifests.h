#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/image/manifest.h"
#include "tools/storage/scan/flaw.h"

namespace ingot {

struct ManifestCheck {
  // From the manifest, from its copy, or from what is whole of both. Empty if that is not enough.
  std::optional<Manifest> manifest;
  std::vector<Flaw> flaws;  // One for each of the two files that is damaged.
};

// Throws Error if `image` is no image, or has a newer format.
ManifestCheck CheckManifests(FileSystem& files, const std::string& image);

}  // namespace ingot
