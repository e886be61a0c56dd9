#include "loader/build/image_transaction.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hash.h"
#include "base/path.h"
#include "format/image/image.h"
#include "loader/parse/input_changes.h"

namespace ingot {
namespace {

std::vector<StoredImage> ReadSources(FileSystem& files, const std::string& image,
                                     const std::vector<std::string>& paths, bool append) {
  std::vector<StoredImage> images;
  if (append && Image::ExistsAt(files, image)) images.push_back(StoredImage::Read(files, image));
  for (const std::string& path : paths) images.push_back(StoredImage::Read(files, path));
  return images;
}

// The checksum of the image's manifest, which covers all of its files. Zero if there is no image.
uint64_t ImageFingerprint(FileSystem& files, const std::string& image) {
  const std::string path = JoinPath(image, kManifestName);
  const std::optional<FileInfo> info = files.Stat(path);
  return info && info->kind == FileInfo::Kind::kFile ? Checksum(ReadFile(files, path)) : 0;
}

DataFingerprints FingerprintsOf(FileSystem& files, const std::string& image,
                                const std::vector<std::string>& sources,
                                const std::vector<Input>& inputs, bool append) {
  DataFingerprints fingerprints = FingerprintInputs(inputs);
  fingerprints.image = ImageFingerprint(files, image);
  fingerprints.reads_image = append;
  std::vector<uint64_t> source_fingerprints;
  for (const std::string& source : sources) {
    const bool is_image = RealPath(source) == RealPath(image);
    fingerprints.reads_image |= is_image;
    source_fingerprints.push_back(is_image ? 0 : ImageFingerprint(files, source));
  }
  fingerprints.sources = Checksum(ToRecord(source_fingerprints));
  return fingerprints;
}

RecoveryOptions WithFingerprints(RecoveryOptions recovery,
                                 std::function<DataFingerprints()> compute) {
  recovery.compute_fingerprints = std::move(compute);
  return recovery;
}

}  // namespace

DataFingerprints FingerprintInputs(const std::vector<Input>& inputs) {
  DataFingerprints fingerprints;
  std::vector<InputStamp> stamps = StampInputs(inputs);
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].file.repeatable) continue;
    stamps[i] = {};
    fingerprints.reads_pipe = true;
  }
  fingerprints.inputs = Checksum(ToRecord(stamps));
  return fingerprints;
}

ImageTransaction::ImageTransaction(Job& job, const std::string& image,
                                   const std::vector<std::string>& sources,
                                   const std::vector<Input>& inputs,
                                   const RecoveryOptions& recovery, const Tuning& tuning,
                                   bool append)
    : image_(image),
      // An invalid source is reported before the work directory is created.
      sources_(ReadSources(job.files(), image, sources, append)),
      workspace_(job, image,
                 WithFingerprints(
                     recovery,
                     [&] { return FingerprintsOf(job.files(), image, sources, inputs, append); }),
                 tuning) {
  // The fingerprints were computed between two reads of the manifests. If the reads agree, the
  // fingerprints describe `sources_`.
  if (!std::ranges::equal(ReadSources(job.files(), image, sources, append), sources_,
                          [](const StoredImage& a, const StoredImage& b) {
                            return ToRecord(a.manifest) == ToRecord(b.manifest);
                          })) {
    throw Error(
        fmt::format("{}: another Ingot process has just changed a source image. Run the command "
                    "again.",
                    image));
  }
}

Manifest ImageTransaction::Build(const std::function<Manifest()>& build) {
  try {
    Manifest manifest = build();
    workspace_.cluster().RunOnRoot("check the image", [&] {
      if (ImageFingerprint(workspace_.files(), image_) ==
          workspace_.checkpointer().fingerprints().image)
        return;
      throw Error(
          fmt::format("{}: the image was replaced while this command ran, so nothing was "
                      "published. Run the command again.",
                      image_));
    });
    return manifest;
  } catch (const DamageError& damage) {
    // Unfinished work must not block the repair of a damaged source image.
    if (IsContentAddressedName(BaseName(damage.path())))
      workspace_.checkpointer().MarkFailedOnInput();
    throw;
  }
}

}  // namespace ingot
