#include "loader/build/publish.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

#include "base/error.h"
#include "base/hash.h"
#include "base/path.h"
#include "format/image/image.h"

namespace ingot {
namespace {

constexpr const char* kPublishKey = "publish";
// The temporary name of a file while it is copied into an image on another file system.
constexpr std::string_view kIncomingCopyName = "arriving-0000000000000000.copy";

struct Publication {
  Manifest manifest;
  StagedFiles staged_files;

  static auto Fields(auto& self) { return std::tie(self.manifest, self.staged_files); }
};

// Writes the manifest and its copy, and journals the staged path of every file of the new image.
Publication StageManifest(Workspace& workspace, Manifest manifest) {
  Publication publication{std::move(manifest)};
  for (const auto& [name, table] : publication.manifest.tables) {
    publication.staged_files.merge(
        workspace.checkpointer().Find<StagedFiles>(StagedFilesKey(name)).value_or(StagedFiles()));
  }
  Task task(workspace.scratch());
  const std::string encoded = EncodeManifest(publication.manifest);
  for (const std::string& name : {std::string(kManifestName), ManifestCopyName(encoded)}) {
    const std::unique_ptr<File> file = task.new_image_file()();
    file->Append(encoded);
    file->Close();
    publication.staged_files[name] = file->path();
  }
  workspace.checkpointer().Record(kPublishKey, ToRecord(publication), task);
  return publication;
}

// The directory in which a first image is assembled, so that one rename publishes it.
std::string StagingPath(const Workspace& workspace) {
  return JoinPath(workspace.scratch().directory().path(), "image");
}

// Finds an intact copy of each file that an earlier attempt sealed, wherever that attempt left it.
// Throws Error if there is none.
StagedFiles LocateIntactFiles(const Workspace& workspace, const StagedFiles& staged_files,
                              const std::string& image) {
  StagedFiles located;
  for (const auto& [name, path] : staged_files) {
    std::optional<DamageError> first_damage;
    for (const std::string& location :
         {path, JoinPath(StagingPath(workspace), name), JoinPath(image, name)}) {
      if (!workspace.files().Stat(location)) continue;
      std::optional<DamageError> damage = workspace.checkpointer().FindDamage(path, location);
      if (!damage) {
        located[name] = location;
        break;
      }
      if (!first_damage) first_damage = std::move(damage);
    }
    if (located.contains(name)) continue;
    const bool published = workspace.checkpointer().previous_attempt_published();
    const DamageError damage = first_damage.value_or(
        DamageError(published ? JoinPath(image, name) : path, 0, "the file is missing"));
    throw Error(fmt::format(
        "{}\n{}", damage.what(),
        published ? "The job had finished, but its image has been damaged since. Run ingot repair "
                    "on the image or delete it, and then run this command again."
                  : "The new image requires this file, so nothing was published. Add --restart."));
  }
  return located;
}

void MoveFile(FileSystem& files, const std::string& from, const std::string& to) {
  if (from == to) return;
  try {
    files.Rename(from, to);
  } catch (const FileError& error) {
    if (error.code() != EXDEV) throw;
    // The image is a mount point.
    const std::string incoming = JoinPath(ParentPath(to), kIncomingCopyName);
    CopyAndSync(files, from, incoming);
    files.Rename(incoming, to);
  }
}

// Moves the staged files into the image, and deletes obsolete ones. The commit point is the rename
// of the manifest or, for a first image, the rename of its directory.
void InstallFiles(Workspace& workspace, const Publication& publication, const std::string& image) {
  FileSystem& files = workspace.files();
  const std::string staged = StagingPath(workspace);
  const bool is_new_image = !files.Stat(image);
  const std::string& target = is_new_image ? staged : image;
  files.MakeDirectory(target);
  // Without this sync, a power cut could lose the staging directory and the files moved into it.
  if (is_new_image) files.Sync(workspace.scratch().directory().path());
  for (const auto& [name, path] : publication.staged_files) {
    if (name != kManifestName) MoveFile(files, path, JoinPath(target, name));
  }
  if (!is_new_image) files.Sync(target);
  MoveFile(files, publication.staged_files.at(std::string(kManifestName)),
           JoinPath(target, kManifestName));
  files.Sync(target);
  if (is_new_image) files.Rename(staged, image);
  files.Sync(ParentPath(image));

  const std::map<std::string, uint64_t> live_files = ImageFiles(publication.manifest);
  bool removed = false;
  for (const std::string& name : files.List(image)) {
    if (IsContentAddressedName(name) && !live_files.contains(name))
      removed |= files.Remove(JoinPath(image, name));
  }
  if (removed) files.Sync(image);
}

}  // namespace

void CheckDestination(FileSystem& files, const std::string& image, bool replace) {
  const std::optional<FileInfo> info = files.Stat(image);
  if (!info) {
    if (files.Stat(ParentPath(image))) return;
    throw Error(
        fmt::format("{}: the parent directory {} does not exist", image, ParentPath(image)));
  }
  if (Image::ExistsAt(files, image)) {
    if (replace) return;
    throw Error(fmt::format("{}: this image exists. Add --force to replace it.", image));
  }
  if (info->kind != FileInfo::Kind::kDirectory ||
      !std::ranges::all_of(files.List(image), [](const std::string& name) {
        return IsContentAddressedName(name) || name == "lost+found";
      })) {
    throw Error(
        fmt::format("{}: this exists and is not an Ingot image, so it is never overwritten. "
                    "Choose another name.",
                    image));
  }
}

Manifest BuildAndPublish(Workspace& workspace, const std::string& image,
                         const std::function<Manifest()>& build) {
  Progress& progress = workspace.job().progress();
  Manifest published;
  RunResumable(workspace, [&] {
    Manifest manifest = build();
    progress.BeginPhase("publish");
    published = workspace.cluster().RunOnRoot<Manifest>("publish", [&] {
      const std::string real_image = RealPath(image);
      Publication publication;
      if (WasPublishing(workspace)) {
        publication = *workspace.checkpointer().Find<Publication>(kPublishKey);
        publication.staged_files =
            LocateIntactFiles(workspace, publication.staged_files, real_image);
      } else {
        publication = StageManifest(workspace, std::move(manifest));
      }
      workspace.checkpointer().Seal(Checksum(EncodeManifest(publication.manifest)));
      workspace.scratch().directory().CheckOwnership();
      InstallFiles(workspace, publication, real_image);
      return std::move(publication.manifest);
    });
  });
  return published;
}

}  // namespace ingot
