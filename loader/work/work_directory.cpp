#include "loader/work/work_directory.h"

#include <fmt/core.h>

#include <cerrno>

#include "base/error.h"
#include "base/hash.h"
#include "base/machine.h"
#include "base/path.h"

namespace ingot {
namespace {

constexpr std::string_view kLockName = "lock";
constexpr std::string_view kJournalName = "journal";
// Lists the folders under --temp, each followed by a zero byte, so that they are found again.
constexpr std::string_view kOutsideName = "elsewhere";

}  // namespace

std::string WorkPathOf(const std::string& image) { return RealPath(image) + ".ingot-work"; }

std::unique_ptr<WorkDirectory> WorkDirectory::Lock(FileSystem& files, const std::string& path,
                                                   const std::string& temp) {
  for (int tries = 0;; ++tries) {
    files.MakeDirectory(path);
    std::unique_ptr<File> lock;
    try {
      lock = files.Lock(JoinPath(path, kLockName));
    } catch (const FileError& error) {
      if (error.code() == ENOENT && tries < 3) continue;  // Its last user has just removed it.
      throw;
    }
    if (!lock) return nullptr;
    return std::unique_ptr<WorkDirectory>(new WorkDirectory(files, path, temp, std::move(lock)));
  }
}

WorkDirectory::WorkDirectory(FileSystem& files, std::string path, const std::string& temp,
                             std::unique_ptr<File> lock)
    : files_(files),
      path_(std::move(path)),
      temp_path_(path_),
      lock_(std::move(lock)),
      was_in_use_(files.List(path_).size() > 1),
      cache_bytes_(AvailableMemory() / 4) {
  const std::string own_name = fmt::format("ingot-{:016x}", Checksum(path_));
  const std::string list_path = JoinPath(path_, kOutsideName);
  std::string list = was_in_use_ && files_.Stat(list_path) ? ReadFile(files_, list_path) : "";
  for (size_t start = 0, end = 0; (end = list.find('\0', start)) != std::string::npos;
       start = end + 1) {
    const std::string folder = list.substr(start, end - start);
    if (BaseName(folder) == own_name) outside_.insert(folder);
  }
  if (temp.empty()) return;
  temp_path_ = JoinPath(RealPath(temp), own_name);
  if (outside_.insert(temp_path_).second) WriteFile(files_, list_path, list + temp_path_ + '\0');
  MakeDirectories(files_, temp_path_);
}

std::string WorkDirectory::journal_path() const { return JoinPath(path_, kJournalName); }

uint64_t WorkDirectory::Bytes() const {
  uint64_t bytes = TreeBytes(files_, path_);
  for (const std::string& folder : outside_) bytes += TreeBytes(files_, folder);
  return bytes;
}

std::string WorkDirectory::NewPath(uint64_t attempt, bool beside_image) {
  return fmt::format("{}/{}-{}.tmp", beside_image ? path_ : temp_path_, attempt, next_name_++);
}

void WorkDirectory::Sweep(const std::function<bool(const std::string&)>& wanted) {
  std::set<std::string> folders = outside_;
  folders.insert(path_);
  for (const std::string& folder : folders) {
    if (!files_.Stat(folder)) continue;
    for (const std::string& name : files_.List(folder)) {
      if (name == kLockName || name == kJournalName || name == kOutsideName) continue;
      const std::string path = JoinPath(folder, name);
      if (!wanted(path)) RemoveTree(files_, path);
    }
  }
}

void WorkDirectory::Remove() {
  Sweep([](const std::string&) { return false; });
  for (const std::string& folder : outside_) files_.Remove(folder);
  for (const std::string_view name : {kJournalName, kOutsideName, kLockName}) {
    files_.Remove(JoinPath(path_, name));
  }
  lock_.reset();  // NFS keeps a file that is open, and with it the directory.
  files_.Remove(path_);
}

void WorkDirectory::FileWritten(const std::string& path, uint64_t total_bytes) {
  constexpr size_t kFilesInFlight = 8;
  if (total_bytes < cache_bytes_) return;
  // Only pages that have reached the disk can go, so a file waits while a few more are written.
  std::string older;
  {
    const std::lock_guard lock(mutex_);
    being_written_back_.push_back(path);
    if (being_written_back_.size() <= kFilesInFlight) return;
    older = std::move(being_written_back_.front());
    being_written_back_.pop_front();
  }
  files_.Evict(older);
}

}  // namespace ingot
