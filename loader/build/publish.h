#pragma once

// The last step of every command that writes an image: staged files become the image atomically.

#include <functional>
#include <string>

#include "format/image/manifest.h"
#include "loader/build/add_table.h"
#include "runtime/run_resumable.h"

namespace ingot {

// Throws Error unless `image` does not exist, is an empty directory, or is an image and `replace`
// is set.
void CheckDestination(FileSystem& files, const std::string& image, bool replace);

// Calls `build`, publishes the manifest that it returns as `image`, and cleans up the workspace.
// Each table of the manifest must come from AddTable or be in `image` already.
//
// After any failure, `image` is either unchanged or the complete new image, finished work is
// checkpointed, and the Error says how to continue. If WasPublishing is true, the result of `build`
// is ignored and the earlier attempt's manifest is published.
Manifest BuildAndPublish(Workspace& workspace, const std::string& image,
                         const std::function<Manifest()>& build);

}  // namespace ingot
