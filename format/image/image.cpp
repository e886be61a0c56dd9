#include "format/image/image.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/machine.h"
#include "base/path.h"

namespace ingot {
namespace {

// An image's files are kept open only if this many descriptors stay free, or half of a lower limit.
constexpr uint64_t kSpareDescriptors = 64;

uint64_t CountOpenDescriptors() {
  try {
    return LocalFileSystem().List("/proc/self/fd").size();
  } catch (const FileError&) {
    return 0;  // Without /proc, only the limit is known.
  }
}

bool CanKeepFilesOpen(const Manifest& manifest) {
  uint64_t parts = 0;
  for (const auto& [name, entry] : manifest.tables) parts += entry.table.parts.size();
  const uint64_t limit = MaxOpenFiles();
  return CountOpenDescriptors() + parts + std::min(kSpareDescriptors, limit / 2) <= limit;
}

}  // namespace

Image Image::Open(FileSystem& files, const std::string& path,
                  const std::shared_ptr<BlockCache>& cache) {
  if (!files.Stat(path))
    throw Error(fmt::format(
        "{}: there is no such image. Check the path, or create one with ingot load.", path));
  if (!ExistsAt(files, path))
    throw Error(fmt::format(
        "{}: this is not an Ingot image. Name the directory that ingot load created.", path));
  const std::string manifest_path = JoinPath(path, kManifestName);
  if (!files.Stat(manifest_path)) throw DamageError(manifest_path, 0, "the file is missing");
  for (std::string bytes = ReadFile(files, manifest_path);;) {
    try {
      return {files, path, DecodeManifest(bytes, manifest_path), cache};
    } catch (const DamageError&) {
      // A missing part is not damage if the image was replaced after the manifest was read.
      std::string current = ReadFile(files, manifest_path);
      if (current == bytes) throw;
      bytes = std::move(current);
    }
  }
}

bool Image::ExistsAt(FileSystem& files, const std::string& path) {
  const std::optional<FileInfo> info = files.Stat(path);
  if (!info || info->kind != FileInfo::Kind::kDirectory) return false;
  // Other programs have files named "manifest" too, so the name alone proves nothing.
  const std::string manifest_path = JoinPath(path, kManifestName);
  const std::optional<FileInfo> manifest = files.Stat(manifest_path);
  if (manifest && manifest->kind == FileInfo::Kind::kFile) {
    std::string start(kManifestMagic.size(), '\0');
    files.Open(manifest_path)->ReadAt(0, start);
    if (start == kManifestMagic) return true;
  }
  return std::ranges::any_of(files.List(path), [](const std::string& name) {
    return IsContentAddressedName(name) && name.starts_with(kManifestName);
  });
}

Image::Image(FileSystem& files, std::string path, Manifest manifest,
             const std::shared_ptr<BlockCache>& cache)
    : path_(std::move(path)), manifest_(std::move(manifest)) {
  const bool keep_open = CanKeepFilesOpen(manifest_);
  for (const auto& [name, entry] : manifest_.tables) {
    auto opened = std::make_unique<OpenTable>(files, LocateTable(entry.table, path_));
    if (keep_open) {
      opened->reader.KeepPartsOpen();
    } else {
      opened->reader.CheckPartSizes();
    }
    opened->reader.UseCache(cache);
    tables_[name] = std::move(opened);
  }
}

const TableReader* Image::Find(std::string_view table) const {
  const auto found = tables_.find(table);
  return found == tables_.end() ? nullptr : &found->second->reader;
}

Table LocateTable(Table table, const std::string& directory) {
  for (Part& part : table.parts) part.path = JoinPath(directory, part.path);
  return table;
}

std::optional<Id> Dictionary::Find(std::string_view term) {
  const Id id = LowerBound(term);
  if (cursor_.AtEnd() || cursor_.text() != term) return std::nullopt;
  return id;
}

Id Dictionary::LowerBound(std::string_view text) {
  cursor_.Seek(text);
  return cursor_.ordinal() + 1;
}

std::string_view Dictionary::Term(Id id) {
  cursor_.SeekOrdinal(id - 1);
  if (cursor_.AtEnd()) {
    throw Error(fmt::format("{}: damaged: the dictionary has no id {}", image_->path(), id));
  }
  return cursor_.text();
}

}  // namespace ingot
