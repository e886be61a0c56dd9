// Checks an image's manifest against its copy, and recovers it if either is damaged (scan.h).

#include <algorithm>
#include <cerrno>

#include "base/path.h"
#include "format/image/image.h"
#include "tools/storage/scan/scan.h"

namespace ingot {
namespace {

std::optional<std::string> ReadIfReadable(FileSystem& files, const std::string& path) {
  try {
    return ReadFile(files, path);
  } catch (const FileError& error) {
    if (error.code() != ENOENT && error.code() != EIO) throw;
    return std::nullopt;
  }
}

std::optional<Manifest> DecodeIfIntact(std::string_view bytes, const std::string& path) {
  try {
    return DecodeManifest(bytes, path);
  } catch (const DamageError&) {
    return std::nullopt;
  }
}

// Recovers the manifest from two damaged files, if `head` is intact up to some offset and `tail` is
// intact from there on.
std::optional<Manifest> Splice(std::string_view head, std::string_view tail,
                               const std::string& path) {
  constexpr int kMaxTries = 1 << 14;
  std::string spliced(tail);
  for (size_t offset = 0, tries = 0; offset < std::min(head.size(), tail.size()); ++offset) {
    if (spliced[offset] == head[offset]) continue;
    spliced[offset] = head[offset];
    if (std::optional<Manifest> manifest = DecodeIfIntact(spliced, path)) return manifest;
    if (++tries == kMaxTries) break;
  }
  return std::nullopt;
}

// Scores a candidate for a damaged manifest. An interrupted change leaves valid copies of both the
// old and the new manifest. The published one has all its files, and resembles the damaged bytes.
std::pair<int64_t, size_t> Similarity(FileSystem& files, const std::string& image,
                                      const Manifest& manifest, std::string_view damaged) {
  int64_t missing = 0;
  for (const auto& [name, bytes] : ImageFiles(manifest)) {
    missing += files.Stat(JoinPath(image, name)) ? 0 : 1;
  }
  const std::string encoded = EncodeManifest(manifest);
  size_t same = 0;
  for (size_t i = 0; i < std::min(encoded.size(), damaged.size()); ++i) {
    same += encoded[i] == damaged[i] ? 1 : 0;
  }
  return {-missing, same};
}

std::optional<Manifest> RecoverFromCopies(FileSystem& files, const std::string& image,
                                          std::string_view damaged) {
  std::optional<Manifest> best;
  for (const std::string& name : files.List(image)) {
    if (!IsContentAddressedName(name) || !name.starts_with(kManifestName)) continue;
    const std::string path = JoinPath(image, name);
    const std::string copy = ReadIfReadable(files, path).value_or("");
    std::optional<Manifest> found = DecodeIfIntact(copy, path);
    if (!found) found = Splice(copy, damaged, path);
    if (!found) found = Splice(damaged, copy, path);
    if (found && (!best || Similarity(files, image, *found, damaged) >
                               Similarity(files, image, *best, damaged))) {
      best = std::move(found);
    }
  }
  return best;
}

}  // namespace

ScanReport CheckManifests(FileSystem& files, const std::string& image) {
  if (!files.Stat(image)) throw Error(image + ": there is no such image");
  if (!Image::ExistsAt(files, image)) throw Error(image + ": this is not an Ingot image");
  const std::string path = JoinPath(image, kManifestName);
  const std::string bytes = ReadIfReadable(files, path).value_or("");
  ScanReport report{image, DecodeIfIntact(bytes, path)};
  if (!report.manifest) report.manifest = RecoverFromCopies(files, image, bytes);
  if (!report.manifest) {
    report.manifest_damage.push_back({path, 0, "neither the manifest nor its copy is intact"});
    return report;
  }
  const std::string encoded = EncodeManifest(*report.manifest);
  for (const std::string& file : {path, JoinPath(image, ManifestCopyName(encoded))}) {
    const std::optional<std::string> found = ReadIfReadable(files, file);
    if (found == encoded) continue;
    report.manifest_damage.push_back(
        {file, found ? SharedPrefix(*found, encoded) : 0,
         found ? "the file does not match its checksum" : "the file is missing or unreadable"});
  }
  return report;
}

}  // namespace ingot
