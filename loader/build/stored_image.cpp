#include "loader/build/stored_image.h"

#include "base/path.h"
#include "format/image/image.h"

namespace ingot {

StoredImage StoredImage::Read(FileSystem& files, const std::string& path) {
  const std::string manifest_path = JoinPath(path, kManifestName);
  // Image::Open throws an error that explains what is wrong with the path.
  if (!Image::ExistsAt(files, path) || !files.Stat(manifest_path)) Image::Open(files, path);
  return {path, DecodeManifest(ReadFile(files, manifest_path), manifest_path)};
}

Table StoredImage::Locate(std::string_view table) const {
  return LocateTable(manifest.tables.find(table)->second.table, has_full_paths ? "" : path);
}

}  // namespace ingot
