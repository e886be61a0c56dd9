#include "runtime/scratch_space.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "base/machine.h"
#include "base/path.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr std::string_view kScratchSuffix = ".ingot-work";
// The temporary files of a small job need never reach the disk. Above this total, write-back starts
// when a file is closed, so that a checkpoint has little to wait for and a stop is quick.
constexpr uint64_t kMaxUnwrittenBytes = 512 * kMiB;

std::string ScratchParent(const std::string& temp) {
  return RealPath(temp.empty() ? SystemTempDirectory() : temp);
}

std::string ScratchPrefix() { return fmt::format("ingot-{}-", getuid()); }

bool IsScratchName(std::string_view name) {
  const std::string prefix = ScratchPrefix();
  return name.starts_with(prefix) && name.ends_with(kScratchSuffix) &&
         name.find_first_not_of("0123456789abcdef", prefix.size()) ==
             name.size() - kScratchSuffix.size();
}

void RemoveIfAbandoned(FileSystem& files, const std::string& path) try {
  if (RealPath(path) != path) return;  // Another user may have put a symbolic link there.
  const auto directory = WorkDirectory::Lock(files, path, "", WithoutLocks::kContinue);
  // A directory with a journal belongs to an image whose name only resembles a scratch name.
  if (directory && directory->lock_is_enforced() && !files.Stat(directory->journal_path())) {
    directory->Remove();
  }
} catch (const FileError&) {
  // This directory cannot be removed, but the caller still tries the others.
}

std::unique_ptr<WorkDirectory> CreateScratchDirectory(FileSystem& files, const std::string& temp) {
  const std::string parent = ScratchParent(temp);
  MakeDirectories(files, parent);
  RemoveAbandonedScratchDirectories(files, temp);
  for (;;) {
    // The name is unique, so the lock only tells other processes that this one is still alive.
    const std::string name = fmt::format("{}{}{}", ScratchPrefix(), RandomToken(), kScratchSuffix);
    auto directory =
        WorkDirectory::Lock(files, JoinPath(parent, name), "", WithoutLocks::kContinue);
    if (directory) return directory;
  }
}

}  // namespace

void RemoveAbandonedScratchDirectories(FileSystem& files, const std::string& temp) try {
  const std::string parent = ScratchParent(temp);
  for (const std::string& name : files.List(parent)) {
    if (IsScratchName(name)) RemoveIfAbandoned(files, JoinPath(parent, name));
  }
} catch (const FileError&) {
  // The parent directory is missing or cannot be listed.
}

ScratchSpace::ScratchSpace(FileSystem& files, const std::string& temp)
    : files_(files), directory_(CreateScratchDirectory(files, temp)) {}

ScratchSpace::ScratchSpace(Job& job) : ScratchSpace(job.files(), job.temp()) {
  progress_ = &job.progress();
}

ScratchSpace::ScratchSpace(Job& job, std::unique_ptr<WorkDirectory> directory)
    : files_(job.files()),
      progress_(&job.progress()),
      directory_(std::move(directory)),
      durable_(true),
      retained_(directory_->is_joined() || directory_->was_in_use()) {
  // A worker process is not told when its files have been synced, so a cluster keeps none open.
  if (job.process_count() > 1) return;
  const uint64_t limit = MaxOpenFiles();
  const uint64_t needed_elsewhere = 64 + 4 * job.threads().count();
  spare_descriptors_ = limit - std::min(limit, needed_elsewhere);
}

ScratchSpace::~ScratchSpace() {
  try {
    if (!retained_ && !removed_ && directory_->StillOwned()) Remove();
  } catch (const std::exception&) {
    // The error that ended the job is the one to report. The next attempt removes what is left.
  }
}

void ScratchSpace::Remove() {
  removed_ = true;
  CloseImageFiles();  // NFS cannot remove a directory that has an open file.
  directory_->Remove();
}

void ScratchSpace::AddTaskBytes(uint64_t bytes) {
  task_bytes_ += bytes;
  const uint64_t total = this->bytes();
  for (uint64_t peak = peak_bytes_; peak < total;) {
    if (peak_bytes_.compare_exchange_weak(peak, total)) break;
  }
}

void ScratchSpace::CloseFile(File& file, uint64_t size, FileKind kind) {
  const uint64_t total = bytes();
  if (kind == FileKind::kImage || total > kMaxUnwrittenBytes) file.StartWriteback();
  if (kind == FileKind::kImage && durable_) KeepOpenUntilSynced(file.path());
  file.Close();
  if (progress_ != nullptr) progress_->CountWritten(size);
  directory_->LimitPageCache(file.path(), total);
}

void ScratchSpace::WarnIfDiskIsTooSmall(uint64_t temporary_bytes, uint64_t result_bytes) {
  const std::string& work = directory_->path();
  const std::string& temp = directory_->temp_path();
  const auto device = [&](const std::string& path) {
    return files_.Stat(path).value_or(FileInfo()).device;
  };
  set_expected_bytes(temporary_bytes + result_bytes);
  const auto check = [&](const std::string& path, uint64_t needed, std::string_view advice) {
    const uint64_t available = files_.FreeBytes(path) + TreeBytes(files_, path);
    if (needed <= available || progress_ == nullptr) return;
    progress_->Log(fmt::format(
        "ingot: warning: this job will need about {} in {}, but only {} is available. Free some "
        "space while it runs{}.",
        FormatSize(needed), ParentPath(path), FormatSize(available), advice));
  };
  constexpr std::string_view kUseTemp = ", or stop it and choose another directory with --temp";
  if (device(work) == device(temp)) {
    check(work, temporary_bytes + result_bytes, "");
  } else {
    check(work, result_bytes, "");
    check(temp, temporary_bytes, kUseTemp);
  }
}

// Linux reports a failed write-back to a later sync only while the file's inode stays in memory. If
// there is no descriptor to spare for that, the file is synced at once.
void ScratchSpace::KeepOpenUntilSynced(const std::string& path) {
  {
    const MutexLock lock(mutex_);
    if (open_image_files_.contains(path)) return;
    if (4 * open_image_files_.size() < spare_descriptors_) {
      open_image_files_[path] = files_.Open(path);
      return;
    }
  }
  files_.Sync(path);
}

void ScratchSpace::CloseImageFiles() {
  const MutexLock lock(mutex_);
  open_image_files_.clear();
}

}  // namespace ingot
