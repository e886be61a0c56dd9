#include "loader/rewrite/revision.h"

#include <fmt/core.h>

#include "base/hash.h"
#include "base/path.h"
#include "format/image/image.h"
#include "loader/parse/input_changes.h"

namespace ingot {
namespace {

// Whether these two may differ depends on how far the work came, so Workspace is told to pass them.
constexpr const char* kSourcesOption = "the source images";
constexpr const char* kInputsOption = "the inputs";

std::vector<StoredImage> ReadAll(FileSystem& files, const std::vector<std::string>& paths) {
  std::vector<StoredImage> images;
  images.reserve(paths.size());
  for (const std::string& path : paths) images.push_back(StoredImage::Read(files, path));
  return images;
}

std::string Fingerprint(const std::vector<StoredImage>& images) {
  uint64_t checksum = 0;
  for (const StoredImage& image : images) checksum = Checksum(ToRecord(image.manifest), checksum);
  return fmt::format("{:016x}", checksum);
}

Recovery WithSources(Recovery recovery, const std::vector<StoredImage>& sources,
                     const std::vector<Input>& inputs) {
  std::vector<InputStamp> stamps = StampInputs(inputs);
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (!inputs[i].file.repeatable) stamps[i] = {};
  }
  recovery.identity[kSourcesOption] = Fingerprint(sources);
  recovery.identity[kInputsOption] = fmt::format("{:016x}", Checksum(ToRecord(stamps)));
  recovery.still_holds = [others = std::move(recovery.still_holds)](const std::string& option,
                                                                    const Identity& earlier) {
    return option == kSourcesOption || option == kInputsOption ||
           (others && others(option, earlier));
  };
  return recovery;
}

}  // namespace

StoredImage StoredImage::Read(FileSystem& files, const std::string& path) {
  const std::string manifest_path = JoinPath(path, kManifestName);
  // Opening it says what is wrong.
  if (!Image::IsAt(files, path) || !files.Stat(manifest_path)) Image::Open(files, path);
  return {path, DecodeManifest(ReadFile(files, manifest_path), manifest_path)};
}

Table StoredImage::Locate(std::string_view table) const {
  return LocateTable(manifest.tables.find(table)->second.table, has_whole_paths ? "" : path);
}

Revision::Revision(Job& job, const std::string& image, const std::vector<std::string>& sources,
                   const std::vector<Input>& inputs, const Recovery& recovery, const Tuning& tuning)
    : image_(image),
      sources_(ReadAll(job.files(), sources)),
      recovery_(WithSources(recovery, sources_, inputs)),
      workspace_(job, image, recovery_, tuning) {
  if (Fingerprint(ReadAll(job.files(), sources)) != Fingerprint(sources_)) {
    throw Error(
        fmt::format("{}: another Ingot process has just changed what this one reads. Run "
                    "the command again.",
                    image));
  }
  const std::optional<JobState>& earlier = workspace_.earlier();
  if (!earlier) return;
  // Until it publishes, a job can follow changes to its inputs. From then on, its source may
  // change.
  const char* const fixed = WasPublishing(workspace_) ? kInputsOption : kSourcesOption;
  const auto was = earlier->identity.find(fixed);
  if (was != earlier->identity.end() && was->second == recovery_.identity[fixed]) return;
  throw Error(
      fmt::format("{}: there is unfinished work for this image, and {} have changed since.\n"
                  "Add --restart to discard it. It came from: {}",
                  image, fixed, earlier->command));
}

Manifest Revision::Build(const std::function<Manifest()>& build) {
  try {
    return build();
  } catch (const Refusal&) {
    workspace_.set_resumable(false);
    workspace_.Finish();
    throw;
  } catch (const DamageError& damage) {
    // The work done must not stand in the way of repairing a source.
    if (IsContentName(BaseName(damage.path()))) workspace_.NoteBadInput();
    throw;
  }
}

}  // namespace ingot
