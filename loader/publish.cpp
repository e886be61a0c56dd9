#include "loader/publish.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

#include "base/error.h"
#include "base/path.h"
#include "format/image/image.h"
#include "loader/moves.h"

namespace ingot {
namespace {

constexpr const char* kPublishKey = "publish";
// Of a file on its way into an image on another file system.
constexpr std::string_view kArrivingName = "arriving-0000000000000000.copy";

struct Publication {
  Manifest manifest;
  Moves moves;

  static auto Fields(auto& self) { return std::tie(self.manifest, self.moves); }
};

// Writes the manifest, and takes the recovery point that syncs the whole new image.
Publication Prepare(Workspace& workspace, Manifest manifest) {
  Publication publication{std::move(manifest)};
  for (const auto& [name, table] : publication.manifest.tables) {
    publication.moves.merge(workspace.Recall<Moves>(MovesKey(name)).value_or(Moves()));
  }
  Task task(workspace);
  const std::string encoded = EncodeManifest(publication.manifest);
  for (const std::string& name : {std::string(kManifestName), ManifestCopyName(encoded)}) {
    const std::unique_ptr<File> file = task.new_image_file()();
    file->Append(encoded);
    file->Close();
    publication.moves[name] = file->path();
  }
  workspace.Record(kPublishKey, ToRecord(publication), task);
  workspace.Seal();
  return publication;
}

// For an image that is a mount point.
void CopyAcross(FileSystem& files, const std::string& from, const std::string& to) {
  const std::string arriving = JoinPath(ParentPath(to), kArrivingName);
  const std::unique_ptr<File> source = files.Open(from);
  const std::unique_ptr<File> copy = files.Create(arriving);
  std::string buffer(kMiB, '\0');
  while (const size_t size = source->Read(buffer)) copy->Append({buffer.data(), size});
  copy->Close();
  files.Sync(arriving);
  files.Rename(arriving, to);
}

// Does nothing if an earlier attempt did it.
void Move(FileSystem& files, const std::string& from, const std::string& to) {
  if (!files.Stat(from)) {
    if (!files.Stat(to)) throw DamageError(from, 0, "the file is missing");
    return;
  }
  try {
    files.Rename(from, to);
  } catch (const FileError& error) {
    if (error.code() != EXDEV) throw;
    CopyAcross(files, from, to);
  }
}

// The commit point is the rename of the manifest, or for a first image that of its directory.
void Swap(Workspace& workspace, const Publication& publication, const std::string& image) {
  FileSystem& files = workspace.files();
  const std::string staged = JoinPath(workspace.directory().path(), "image");
  const bool first = files.Stat(staged) || !files.Stat(image);
  const std::string& into = first ? staged : image;
  files.MakeDirectory(into);
  // Otherwise a power cut could take the folder, and with it the files moved there.
  if (first) files.Sync(workspace.directory().path());
  for (const auto& [name, path] : publication.moves) {
    if (name != kManifestName) Move(files, path, JoinPath(into, name));
  }
  if (!first) files.Sync(into);
  const std::string manifest_path = JoinPath(into, kManifestName);
  const std::string& new_manifest = publication.moves.at(std::string(kManifestName));
  Move(files, new_manifest, manifest_path);
  if (ReadFile(files, manifest_path) != EncodeManifest(publication.manifest)) {
    throw DamageError(new_manifest, 0, "the file is missing or changed");
  }
  files.Sync(into);
  if (first) files.Rename(staged, image);
  files.Sync(ParentPath(image));

  const std::map<std::string, uint64_t> wanted = ImageFiles(publication.manifest);
  bool removed = false;
  for (const std::string& name : files.List(image)) {
    if (IsContentName(name) && !wanted.contains(name))
      removed |= files.Remove(JoinPath(image, name));
  }
  if (removed) files.Sync(image);
}

std::string HowToGoOn(const Workspace& workspace) {
  return workspace.has_recovery_point()
             ? "The work done is kept: the same command resumes it, and --restart discards it."
             : "No work was kept.";
}

// Throws the exception in flight again, with what the user should know about going on.
[[noreturn]] void RethrowWithAdvice(const Workspace& workspace) {
  try {
    throw;
  } catch (const Interrupted&) {
    const char* const why =
        workspace.job().progress().nothing_to_save()
            ? "The input can't be read again from there, so its load starts over. "
            : "";
    throw Interrupted(fmt::format("Stopped. {}{}", why, HowToGoOn(workspace)));
  } catch (const DamageError& error) {
    if (!error.path().ends_with(".tmp")) throw;
    throw Error(
        fmt::format("{}\nWhat this temporary file was made from has been deleted, so it "
                    "can't be made again. Add --restart.",
                    error.what()));
  } catch (const FileError& error) {
    std::string advice;
    if (error.code() == ENOSPC || error.code() == EDQUOT) {
      const uint64_t peak = std::max(workspace.expected_bytes(), workspace.peak_bytes() * 3 / 2);
      advice =
          fmt::format("About {} more is needed. Make room, or name another place with --temp. ",
                      FormatSize(std::max(peak - std::min(peak, workspace.bytes()), 4 * kMiB)));
    } else if (error.code() == EFBIG) {
      advice = "Raise the limit on file size (ulimit -f). ";
    } else if (!workspace.has_recovery_point()) {
      throw;
    }
    throw Error(fmt::format("{}\n{}{}", error.what(), advice, HowToGoOn(workspace)));
  } catch (const LocatedError& error) {
    if (!workspace.has_recovery_point()) throw;
    throw LocatedError(
        fmt::format("{}\nThe work on the other inputs is kept: mend this one and run "
                    "the same command.",
                    error.what()));
  }
}

}  // namespace

void CheckDestination(FileSystem& files, const std::string& image, bool replace) {
  const std::optional<FileInfo> info = files.Stat(image);
  if (!info) {
    if (files.Stat(ParentPath(image))) return;
    throw Error(
        fmt::format("{}: there is no directory {} to make it in", image, ParentPath(image)));
  }
  if (Image::IsAt(files, image)) {
    if (replace) return;
    throw Error(fmt::format("{}: this image exists. Add --force to replace it.", image));
  }
  if (info->kind != FileInfo::Kind::kDirectory ||
      !std::ranges::all_of(files.List(image), [](const std::string& name) {
        return IsContentName(name) || name == "lost+found";
      })) {
    throw Error(
        fmt::format("{}: this exists and is not an Ingot image, so it is never overwritten. "
                    "Choose another name.",
                    image));
  }
}

bool WasPublishing(const Workspace& workspace) {
  return workspace.Recall<Publication>(kPublishKey).has_value();
}

Manifest BuildAndPublish(Workspace& workspace, const std::string& image,
                         const std::function<Manifest()>& build) {
  Progress& progress = workspace.job().progress();
  Manifest published;
  try {
    if (const std::optional<JobState>& earlier = workspace.earlier()) {
      progress.Say(fmt::format("Resuming from the last recovery point: {}, {}% done.",
                               earlier->phase, earlier->percent));
    }
    Manifest manifest = build();
    progress.BeginPhase("publish");
    published = workspace.Lead<Manifest>("publish", [&] {
      std::optional<Publication> publication = workspace.Recall<Publication>(kPublishKey);
      if (!publication) publication = Prepare(workspace, std::move(manifest));
      workspace.CheckOwnership();
      Swap(workspace, *publication, RealPath(image));
      return std::move(publication->manifest);
    });
  } catch (...) {
    workspace.SaveWhatIsDone();
    RethrowWithAdvice(workspace);
  }
  workspace.Finish();
  progress.EndPhase();
  return published;
}

}  // namespace ingot
