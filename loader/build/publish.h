#pragma once

// The way from sorted tables to a published image, for every command that writes one.

#include <functional>
#include <string>

#include "format/image/manifest.h"
#include "runtime/workspace.h"

namespace ingot {

// Lays `table` out as the files of an image, with their parity, and releases it. The same blocks
// give the same files, however `table` was cut into parts. `manifest` gets it under `name`.
void AddTable(Workspace& workspace, const std::string& name, const Table& table,
              Manifest& manifest);

// Throws Error unless `image` is nothing yet, an empty directory, or with `replace` an image.
void CheckDestination(FileSystem& files, const std::string& image, bool replace);

// Whether an earlier attempt came as far as publishing. If so, `image` may be the new one already.
bool WasPublishing(const Workspace& workspace);

// The checksum of the image's manifest, which covers all of its files. Zero if there is none.
uint64_t ImageFingerprint(FileSystem& files, const std::string& image);

// Calls `build`, publishes the manifest that it returns as `image`, and finishes the workspace.
// A table in the manifest that AddTable did not make must be in `image` already, and stays.
// Whenever this stops, `image` holds what it held before or the whole new image, the work done is
// saved, and the Error says how to go on. After WasPublishing, `build` may return anything.
Manifest BuildAndPublish(Workspace& workspace, const std::string& image,
                         const std::function<Manifest()>& build);

}  // namespace ingot
