#pragma once

// An existing image as the input of a job that builds another one.

#include <string>
#include <string_view>

#include "base/file_system.h"
#include "format/image/manifest.h"

namespace ingot {

// The manifest of an image and its location. Unlike Image, this opens no table, so it can also
// describe an image in which some files are missing.
struct StoredImage {
  // Throws Error if `path` is not an image, and DamageError if its manifest is damaged.
  static StoredImage Read(FileSystem& files, const std::string& path);

  // Returns `table` with the full paths of its parts. Requires: the manifest has that table.
  Table Locate(std::string_view table) const;

  std::string path;
  Manifest manifest;
  // Whether the manifest's parts have full paths already, because they are not inside `path`.
  bool has_full_paths = false;
};

}  // namespace ingot
