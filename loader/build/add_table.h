#pragma once

// Writes a merged table as the files of an image. The files are staged in the workspace until
// BuildAndPublish moves them into the image.

#include <map>
#include <string>

#include "format/image/manifest.h"
#include "runtime/workspace.h"

namespace ingot {

// Copies `table` into image parts with parity files, adds it to `manifest` under `name`, and
// releases it. The files depend only on the blocks of `table`, not on its division into parts.
void AddTable(Workspace& workspace, const std::string& name, const Table& table,
              Manifest& manifest);

// Maps the name that a file will have in the image to its path before publishing.
using StagedFiles = std::map<std::string, std::string>;

// The journal key under which AddTable records the StagedFiles of `table`.
inline std::string StagedFilesKey(const std::string& table) { return "staged/" + table; }

}  // namespace ingot
