#include "loader/build/publish.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

#include "base/error.h"
#include "base/hash.h"
#include "base/path.h"
#include "format/image/image.h"
#include "loader/build/moves.h"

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

// Writes the manifest, and records where each file of the new image lies.
Publication Prepare(Workspace& workspace, Manifest manifest) {
  Publication publication{std::move(manifest)};
  for (const auto& [name, table] : publication.manifest.tables) {
    publication.moves.merge(workspace.checkpointer().Find<Moves>(MovesKey(name)).value_or(Moves()));
  }
  Task task(workspace.scratch());
  const std::string encoded = EncodeManifest(publication.manifest);
  for (const std::string& name : {std::string(kManifestName), ManifestCopyName(encoded)}) {
    const std::unique_ptr<File> file = task.new_image_file()();
    file->Append(encoded);
    file->Close();
    publication.moves[name] = file->path();
  }
  workspace.checkpointer().Record(kPublishKey, ToRecord(publication), task);
  return publication;
}

// Where a first image is put together, so that one rename publishes it.
std::string StagingPath(const Workspace& workspace) {
  return JoinPath(workspace.scratch().directory().path(), "image");
}

// Finds an intact copy of each file that an earlier attempt sealed, wherever that attempt left it.
// Throws Error if there is none.
Moves LocateIntactFiles(const Workspace& workspace, const Moves& moves, const std::string& image) {
  Moves located;
  for (const auto& [name, path] : moves) {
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
                  : "The new image needs this file, so nothing was published. Add --restart."));
  }
  return located;
}

void Move(FileSystem& files, const std::string& from, const std::string& to) {
  if (from == to) return;
  try {
    files.Rename(from, to);
  } catch (const FileError& error) {
    if (error.code() != EXDEV) throw;
    // The image is a mount point.
    const std::string arriving = JoinPath(ParentPath(to), kArrivingName);
    CopyAndSync(files, from, arriving);
    files.Rename(arriving, to);
  }
}

// The commit point is the rename of the manifest, or for a first image that of its directory.
void Swap(Workspace& workspace, const Publication& publication, const std::string& image) {
  FileSystem& files = workspace.files();
  const std::string staged = StagingPath(workspace);
  const bool first = !files.Stat(image);
  const std::string& into = first ? staged : image;
  files.MakeDirectory(into);
  // Otherwise a power cut could take the folder, and with it the files moved there.
  if (first) files.Sync(workspace.scratch().directory().path());
  for (const auto& [name, path] : publication.moves) {
    if (name != kManifestName) Move(files, path, JoinPath(into, name));
  }
  if (!first) files.Sync(into);
  Move(files, publication.moves.at(std::string(kManifestName)), JoinPath(into, kManifestName));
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
  return workspace.checkpointer().has_checkpoint()
             ? "The work done is kept: the same command resumes it, and --restart discards it."
             : "No work was kept.";
}

Error LostWorkError(const Error& cause) {
  return Error{
      fmt::format("{}\nWhat this temporary file was made from has been deleted, so it "
                  "can't be made again. Add --restart.",
                  cause.what())};
}

void SayWhatIsResumed(const Workspace& workspace) {
  const std::optional<JobState>& earlier = workspace.checkpointer().previous_attempt();
  if (!earlier) return;
  Progress& progress = workspace.job().progress();
  if (workspace.checkpointer().previous_attempt_published()) {
    progress.Say("The earlier attempt had finished. Checking its image and cleaning up.");
  } else {
    progress.Say(fmt::format("Resuming from the last recovery point: {}, {}% done.", earlier->phase,
                             earlier->percent));
  }
  if (earlier->sealed && earlier->fingerprints.reads_pipe) {
    progress.Say("Its input is not read again. To load new data from a pipe, add --restart.");
  }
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
    throw LostWorkError(error);
  } catch (const FileError& error) {
    if (error.code() == ENOENT && error.path().ends_with(".tmp")) throw LostWorkError(error);
    std::string advice;
    if (error.code() == ENOSPC || error.code() == EDQUOT) {
      const uint64_t peak = std::max(workspace.scratch().expected_bytes(), workspace.scratch().peak_bytes() * 3 / 2);
      advice =
          fmt::format("About {} more is needed. Make room, or name another place with --temp. ",
                      FormatSize(std::max(peak - std::min(peak, workspace.scratch().bytes()), 4 * kMiB)));
    } else if (error.code() == EFBIG) {
      advice = "Raise the limit on file size (ulimit -f). ";
    } else if (!workspace.checkpointer().has_checkpoint()) {
      throw;
    }
    throw Error(fmt::format("{}\n{}{}", error.what(), advice, HowToGoOn(workspace)));
  } catch (const LocatedError& error) {
    if (!workspace.checkpointer().has_checkpoint()) throw;
    throw LocatedError(fmt::format(
        "{}\nThe work on the other inputs is kept: resolve this error and run the command again.",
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
  return workspace.checkpointer().previous_attempt() && workspace.checkpointer().previous_attempt()->sealed;
}

uint64_t ImageFingerprint(FileSystem& files, const std::string& image) {
  const std::string path = JoinPath(image, kManifestName);
  const std::optional<FileInfo> info = files.Stat(path);
  return info && info->kind == FileInfo::Kind::kFile ? Checksum(ReadFile(files, path)) : 0;
}

Manifest BuildAndPublish(Workspace& workspace, const std::string& image,
                         const std::function<Manifest()>& build) {
  Progress& progress = workspace.job().progress();
  Manifest published;
  try {
    SayWhatIsResumed(workspace);
    Manifest manifest = build();
    progress.BeginPhase("publish");
    published = workspace.cluster().RunOnRoot<Manifest>("publish", [&] {
      const std::string real_image = RealPath(image);
      Publication publication;
      if (WasPublishing(workspace)) {
        publication = *workspace.checkpointer().Find<Publication>(kPublishKey);
        publication.moves = LocateIntactFiles(workspace, publication.moves, real_image);
      } else {
        publication = Prepare(workspace, std::move(manifest));
      }
      workspace.checkpointer().Seal(Checksum(EncodeManifest(publication.manifest)));
      workspace.scratch().directory().CheckOwnership();
      Swap(workspace, publication, real_image);
      return std::move(publication.manifest);
    });
  } catch (...) {
    workspace.checkpointer().CheckpointAfterFailure();
    RethrowWithAdvice(workspace);
  }
  workspace.checkpointer().Finish();
  progress.EndPhase();
  return published;
}

}  // namespace ingot
