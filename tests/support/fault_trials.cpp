#include "tests/support/fault_trials.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/hash.h"
#include "base/path.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

#ifdef NDEBUG
constexpr uint64_t kStrideFactor = 1;
#else
constexpr uint64_t kStrideFactor = 7;
#endif

class Trial {
 public:
  explicit Trial(const FaultTrials& trials)
      : trials_(trials), image_(RealPath(folder_ / "image")), files_(Prepare()) {
    files_.IgnoreSyncs(trials.ignored_syncs);
    if (trials.mounted) files_.Mount(image_);
  }

  FolderContent content() const { return ContentOf(image_); }

  // False if the run ended before that operation.
  bool RunWith(Fault fault, uint64_t operation) {
    files_.Arm(fault, operation);
    try {
      trials_.run(files_, image_);
    } catch (const Error&) {
      if (!files_.triggered()) throw;
    }
    const bool struck = files_.triggered();
    // Once the command has said that it is done, even a power cut must leave the new image.
    if (!struck && fault >= Fault::kPowerCut) Strike(fault);
    files_.Reboot();
    return struck;
  }

  bool Holds(const FolderContent& image) const {
    return image.empty() ? !LocalFileSystem().Stat(image_)
                         : std::ranges::includes(content(), image);
  }

  // While anything at all is left of the work, a rerun must be harmless.
  bool IsDone(const FolderContent& after) const {
    return content() == after && !LocalFileSystem().Stat(image_ + ".ingot-work") &&
           !LocalFileSystem().Stat(image_ + ".ingot-done");
  }

  bool IsAlone() const { return LocalFileSystem().List(folder_.path()).size() == 1; }

 private:
  std::string Prepare() {
    for (const auto& [name, bytes] : trials_.before) folder_.Write("image/" + name, bytes);
    return ParentPath(image_);
  }

  void Strike(Fault fault) try {
    files_.Arm(fault, 0);
    files_.Sync(image_);
  } catch (const FileError&) {
  }

  const FaultTrials& trials_;
  TestFolder folder_{TestFolder::kInMemory};
  std::string image_;
  FaultInjectingFileSystem files_;
};

// Sets `struck` to whether the run came as far as that operation.
std::string Try(const FaultTrials& trials, const FolderContent& after, Fault fault,
                uint64_t operation, bool& struck) {
  Trial trial(trials);
  struck = trial.RunWith(fault, operation);
  if (!struck) return trial.IsDone(after) ? "" : "a finished run left another image";
  for (int stops = trials.twice ? 2 : 1; stops > 0; --stops) {
    if (!trial.Holds(trials.before) && !trial.Holds(after)) return "the image is a mixture";
    if (trial.IsDone(after)) return "";
    const uint64_t next = stops > 1 ? Checksum("", operation) % 60 : UINT64_MAX;
    if (!trial.RunWith(stops > 1 ? fault : Fault::kIoError, next) && stops > 1) break;
    if (stops == 1 && !trial.IsAlone()) return "something is left beside the image";
  }
  return trial.IsDone(after) ? "" : "the rerun gave another image";
}

}  // namespace

FolderContent ContentOf(const std::string& folder) {
  FileSystem& files = LocalFileSystem();
  FolderContent content;
  if (!files.Stat(folder)) return content;
  for (const auto& [name, bytes] : ListTree(files, folder)) {
    content[name] = ReadFile(files, JoinPath(folder, name));
  }
  return content;
}

std::string FaultTrials::FirstViolation(Fault fault) const {
  Trial clean(*this);
  clean.RunWith(Fault::kIoError, UINT64_MAX);
  const FolderContent after = clean.content();
  if (after.empty() || after == before) return "the command changes nothing";
  bool struck = true;
  for (uint64_t operation = 0; struck; operation += thorough ? stride : stride * kStrideFactor) {
    std::string breach;
    try {
      breach = Try(*this, after, fault, operation, struck);
    } catch (const std::exception& error) {
      breach = error.what();
    }
    if (!breach.empty()) return fmt::format("after a fault at operation {}: {}", operation, breach);
    if (!struck && operation == 0) return "no operation could fail";
  }
  return "";
}

}  // namespace ingot
