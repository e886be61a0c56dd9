#include "runtime/scratch.h"

#include <fmt/core.h>
#include <unistd.h>

#include "base/error.h"
#include "base/path.h"

namespace ingot {
namespace {

constexpr std::string_view kScratchSuffix = ".ingot-work";

std::string ScratchParent(const Job& job) {
  return RealPath(job.temp().empty() ? SystemTempDirectory() : job.temp());
}

std::string ScratchPrefix() { return fmt::format("ingot-{}-", getuid()); }

bool IsScratchName(std::string_view name) {
  const std::string prefix = ScratchPrefix();
  return name.starts_with(prefix) && name.ends_with(kScratchSuffix) &&
         name.find_first_not_of("0123456789abcdef", prefix.size()) ==
             name.size() - kScratchSuffix.size();
}

void RemoveIfAbandoned(FileSystem& files, const std::string& path) try {
  if (RealPath(path) != path) return;  // Somebody else may have put a link there.
  const auto directory = WorkDirectory::Lock(files, path, "", WithoutLocks::kContinue);
  // With a journal, it is the work on an image whose name only looks like this.
  if (directory && directory->lock_is_enforced() && !files.Stat(directory->journal_path())) {
    directory->Remove();
  }
} catch (const FileError&) {
  // It is not ours to remove, and the others may still be.
}

}  // namespace

void RemoveAbandonedScratch(Job& job) try {
  const std::string parent = ScratchParent(job);
  for (const std::string& name : job.files().List(parent)) {
    if (IsScratchName(name)) RemoveIfAbandoned(job.files(), JoinPath(parent, name));
  }
} catch (const FileError&) {
  // The directory is missing or can't be listed.
}

std::unique_ptr<WorkDirectory> NewScratchDirectory(Job& job) {
  const std::string parent = ScratchParent(job);
  MakeDirectories(job.files(), parent);
  RemoveAbandonedScratch(job);
  for (;;) {
    // The name is this process's own, so the lock only tells others that it is still alive.
    const std::string name = fmt::format("{}{}{}", ScratchPrefix(), RandomToken(), kScratchSuffix);
    auto directory =
        WorkDirectory::Lock(job.files(), JoinPath(parent, name), "", WithoutLocks::kContinue);
    if (directory) return directory;
  }
}

}  // namespace ingot
